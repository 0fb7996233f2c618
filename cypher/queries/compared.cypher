MATCH (a:Authority {key: $key})-[c:COMPARED]-(b:Authority)
RETURN a.key, b.key, c.score, c.conflict, c.corroborated, c.finding

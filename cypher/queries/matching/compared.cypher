MATCH (a:OnomastAuthority {key: $key})-[c:COMPARED]-(b:OnomastAuthority)
RETURN a.key, b.key, c.score, c.conflict, c.corroborated, c.finding

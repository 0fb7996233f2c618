MATCH (a:Authority {key: $key})-[:WROTE_WITH]-(b:Authority)
RETURN a.key, b.key

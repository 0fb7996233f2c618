MATCH (a:Authority {key: $key})-[:CANDIDATE]-(b:Authority)
RETURN a.key, b.key

MATCH (c:Clue {key: $key})<-[:FILED]-(f:Filing)
RETURN c.key, f.key

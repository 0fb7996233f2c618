MATCH (t:Title {key: $key})-[:MENTIONS]->(h:Handle)
RETURN t.key, h.key

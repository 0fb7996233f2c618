MATCH (t:OnomastTitle {key: $key})-[:MENTIONS]->(h:OnomastReference)
RETURN t.key, h.key

MATCH (t:OnomastTitle {key: $key})-[:MENTIONS]->(h:OnomastHandle)
RETURN t.key, h.key

MATCH (c:OnomastClue {key: $key})<-[:WATCHES]-(n:OnomastNumber)
RETURN c.key, n.key

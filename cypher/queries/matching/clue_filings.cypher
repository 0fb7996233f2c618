MATCH (c:OnomastClue {key: $key})<-[:FILED]-(f:OnomastFiling)
RETURN c.key, f.key

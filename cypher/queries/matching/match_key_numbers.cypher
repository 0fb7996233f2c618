MATCH (c:OnomastMatchKey {key: $key})<-[:DEPENDS_ON_KEY]-(n:OnomastNumber)
RETURN c.key, n.key

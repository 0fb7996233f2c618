MATCH (c:OnomastMatchKey {key: $key})<-[:INDEXED_UNDER]-(f:OnomastIndexEntry)
RETURN c.key, f.key

MATCH (c:OnomastMatchKey {key: $key})<-[b:HAS_MATCH_KEY]-(s:OnomastTitleFeatures)
RETURN c.key, s.key, b.bare

MATCH (n:OnomastTitleFeatures {key: $key})
RETURN n.key, n.facts

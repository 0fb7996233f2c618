MATCH (s:OnomastTitleFeatures)
WHERE s.round > $after
RETURN s.key

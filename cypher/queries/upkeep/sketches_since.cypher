MATCH (s:OnomastSketch)
WHERE s.round > $after
RETURN s.key

MATCH (c:OnomastClue {key: $key})<-[b:BEARS]-(s:OnomastSketch)
RETURN c.key, s.key, b.bare

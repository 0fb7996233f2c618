MATCH (n:OnomastSketch {key: $key})
RETURN n.key, n.facts

MATCH (w:OnomastDependents {key: $key})
RETURN w.key, w.facts

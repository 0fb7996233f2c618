MATCH (w:OnomastWatch {key: $key})
RETURN w.key, w.facts

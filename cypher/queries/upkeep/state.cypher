MATCH (s:OnomastState {key: $key})
RETURN s.facts

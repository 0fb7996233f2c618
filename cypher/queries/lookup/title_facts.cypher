MATCH (r:OnomastTitle {key: $key})
RETURN r.key, r.facts

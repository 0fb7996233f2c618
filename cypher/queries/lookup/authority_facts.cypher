MATCH (r:OnomastAuthority {key: $key})
RETURN r.key, r.facts

MATCH (r:OnomastAuthority {key: $key})
RETURN r.key, r.record

MATCH (r:OnomastAuthority {key: $key})
RETURN r.key, r.live, r.changed, r.digest

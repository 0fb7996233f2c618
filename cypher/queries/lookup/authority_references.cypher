MATCH (a:OnomastAuthority {key: $key})-[k:KNOWN_AS]->(h:OnomastReference)
RETURN a.key, h.key, k.claim, a.live

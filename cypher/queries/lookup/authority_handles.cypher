MATCH (a:OnomastAuthority {key: $key})-[k:KNOWN_AS]->(h:OnomastHandle)
RETURN a.key, h.key, k.claim, a.live

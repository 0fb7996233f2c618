MATCH (h:OnomastReference {key: $key})<-[k:KNOWN_AS]-(a:OnomastAuthority)
RETURN a.key, h.key, k.claim, a.live

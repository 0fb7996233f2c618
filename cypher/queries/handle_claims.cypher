MATCH (h:Handle {key: $key})<-[k:KNOWN_AS]-(a:Authority)
RETURN a.key, h.key, k.claim, a.live

MATCH (a:Authority {key: $key})-[k:KNOWN_AS]->(h:Handle)
RETURN a.key, h.key, k.claim, a.live

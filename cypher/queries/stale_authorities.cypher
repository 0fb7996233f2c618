// A load stamps every handle that a changed record cites or answers to, or did before.
MATCH (h:Handle)<-[:KNOWN_AS]-(a:Authority)
WHERE h.serial > $after
RETURN DISTINCT a.key

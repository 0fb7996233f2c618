// A load stamps every reference that a changed record cites or answers to, or did before.
MATCH (h:OnomastReference)<-[:KNOWN_AS]-(a:OnomastAuthority)
WHERE h.serial > $after
RETURN DISTINCT a.key, a.live

// A load stamps every handle that a changed record cites or answers to, or did before.
MATCH (h:OnomastHandle)<-[:KNOWN_AS]-(a:OnomastAuthority)
WHERE h.serial > $after
RETURN DISTINCT a.key, a.live

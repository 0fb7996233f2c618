MATCH (t:OnomastTerm {key: $key})<-[:WEIGHS]-(a:OnomastAuthority)
RETURN t.key, a.key

MATCH (a:OnomastAuthority {key: $key})<-[:ATTRIBUTED]-(l:OnomastTitleLinks)
RETURN a.key, l.key

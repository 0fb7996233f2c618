MATCH (a:Authority {key: $key})<-[:ATTRIBUTED]-(l:TitleLinks)
RETURN a.key, l.key

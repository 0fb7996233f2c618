MATCH (k:NameKey {key: $key})<-[n:NAMED]-(a:Authority)
RETURN k.key, a.key, n.seeks

MATCH (t:Term {key: $key})<-[:WEIGHS_TERM]-(a:Authority)
RETURN t.key, a.key

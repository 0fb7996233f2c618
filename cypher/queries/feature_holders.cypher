MATCH (f:Feature {key: $key})<-[:HAS]-(a:Authority)
RETURN f.key, a.key

MATCH (f:Feature {key: $key})<-[:WEIGHS]-(a:Authority)
RETURN f.key, a.key

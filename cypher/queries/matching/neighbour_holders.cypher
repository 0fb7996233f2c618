MATCH (f:<table> {key: $key})<-[:HAS]-(a:Authority)
RETURN f.key, a.key

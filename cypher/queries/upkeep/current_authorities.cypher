MATCH (a:Authority)
RETURN a.key

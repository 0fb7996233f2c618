MATCH (a:Authority)
RETURN a.source, a.live, count(*)

MATCH (a:Authority)
WHERE a.digest <> 'dropped'
RETURN a.source, a.live, count(*)

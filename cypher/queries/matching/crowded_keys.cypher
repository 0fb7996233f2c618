MATCH (a:Authority {key: $key})-[m:NAMED]->(k:NameKey)
WHERE k.holders > $crowd AND NOT k.key STARTS WITH $hidden
RETURN a.key, k.key, m.seeks

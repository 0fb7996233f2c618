MATCH (a:Authority {key: $key})-[m:NAMED]->(k:NameKey)
WHERE k.holders > $max_block_size AND NOT k.key STARTS WITH $hidden
RETURN a.key, k.key, m.seeks

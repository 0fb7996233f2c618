// Blocking: the records under one of this record's name keys, where at least one of the two seeks under that key.
// A crowded key would give too many pairs, so its holders are paired through rare_neighbours.cypher instead.
MATCH (a:Authority {key: $key})-[m:NAMED]->(k:NameKey)
WHERE k.holders > 1 AND k.holders <= $max_block_size AND NOT k.key STARTS WITH $hidden
WITH a.key AS own, m.seeks AS seeks, k
MATCH (k)<-[n:NAMED]-(b:Authority)
WHERE (seeks OR n.seeks) AND own <> b.key
RETURN DISTINCT own, b.key

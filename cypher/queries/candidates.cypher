// Records under one name key, of which at least one seeks there. A crowded key would give too many pairs.
MATCH (a:Authority {key: $key})-[m:NAMED]->(k:NameKey)
WHERE k.holders > 1 AND k.holders <= $crowd AND NOT k.key STARTS WITH $hidden
WITH a.key AS own, m.seeks AS seeks, k
MATCH (k)<-[n:NAMED]-(b:Authority)
WHERE (seeks OR n.seeks) AND own <> b.key
RETURN DISTINCT own, b.key

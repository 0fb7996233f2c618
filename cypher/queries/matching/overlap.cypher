// For each two sources: how many records of the one have a name that the other has too.
MATCH (b:Authority)-[:NAMED]->(k:NameKey)
WHERE k.holders > 1 AND k.key STARTS WITH $prefix
WITH DISTINCT k, b.source AS other
MATCH (a:Authority)-[:NAMED]->(k)
WHERE a.source <> other
RETURN a.source, other, count(DISTINCT a.key)

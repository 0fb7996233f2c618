// A shortest chain of titles and clusters between two records, of at most 12 steps.
// $a = 'ELM:a137'
// $b = 'SAULE:a302'
MATCH (a:Authority {key: $a}), (b:Authority {key: $b})
WHERE a <> b
MATCH p = shortestPath((a)-[:CONTRIBUTED_TO|MEMBER_OF*..12]-(b))
UNWIND range(0, length(p)) AS step
WITH step, nodes(p)[step] AS n
RETURN step, labels(n)[0] AS kind, toString(n.key) AS key, coalesce(n.heading, n.title) AS name
ORDER BY step

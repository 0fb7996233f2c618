// A shortest chain of titles and clusters between two records, of at most 12 steps.
// $a = 'ELM:a137'
// $b = 'SAULE:a302'
MATCH p = (a:Authority {key: $a})-[:CONTRIBUTED_TO|MEMBER_OF* SHORTEST 1..12]-(b:Authority {key: $b})
UNWIND range(0, length(p)) AS step
WITH step, nodes(p)[step + 1] AS n
RETURN step, label(n) AS kind, to_string(n.key) AS key, coalesce(n.heading, n.title) AS name
ORDER BY step

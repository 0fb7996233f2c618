// What two records have in common, rarest first.
// $a = 'ELM:a102'
// $b = 'LINDE:a202'
MATCH (:Authority {key: $a})-[:HAS]->(n)<-[:HAS]-(:Authority {key: $b})
RETURN labels(n)[0] AS kind, n.label AS value, n.holders AS holders
ORDER BY holders, kind, value

// The neighbours that a record has in common with any other. Past the cap, a hub says nothing and is left out.
MATCH (a:Authority {key: $key})-[:HAS]->(f:Feature)
WHERE f.holders > 1 AND f.holders <= $hub
RETURN a.key, f.key, f.holders

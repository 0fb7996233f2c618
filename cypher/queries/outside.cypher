MATCH (n:Outside {key: $key})
RETURN n.key, n.facts

MATCH (n:Bundle {key: $key})
RETURN n.key, n.facts

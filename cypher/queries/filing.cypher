MATCH (n:Filing {key: $key})
RETURN n.key, n.facts

MATCH (p:Pair {key: $key})
RETURN p.key, p.facts

MATCH (n:Sketch {key: $key})
RETURN n.key, n.facts

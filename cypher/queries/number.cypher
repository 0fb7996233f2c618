MATCH (n:Number {key: $key})
RETURN n.key, n.facts

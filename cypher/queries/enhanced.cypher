MATCH (e:Enhanced {key: $key})
RETURN e.key, e.facts

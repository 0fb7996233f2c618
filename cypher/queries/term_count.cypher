MATCH (t:Term {key: $key})
RETURN t.key, t.holders

MATCH (f:Feature {key: $key})
RETURN f.key, f.holders

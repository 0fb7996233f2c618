MATCH (k:NameKey {key: $key})
RETURN k.key, k.holders

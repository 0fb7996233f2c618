MATCH (k:NameKey)
WHERE k.holders <> 0
RETURN k.key, k.holders

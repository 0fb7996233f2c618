MATCH (r:Title {key: $key})
RETURN r.key, r.record

MATCH (r:Authority {key: $key})
RETURN r.key, r.facts

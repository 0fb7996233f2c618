MATCH (t:Tally {key: $key})
RETURN t.key, t.holders

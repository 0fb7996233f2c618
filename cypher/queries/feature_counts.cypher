MATCH (f:Feature)
WHERE f.holders <> 0
RETURN f.key, f.holders

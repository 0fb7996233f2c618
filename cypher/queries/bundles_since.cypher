MATCH (b:Bundle)
WHERE b.round > $after
RETURN b.key

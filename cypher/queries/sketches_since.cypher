MATCH (s:Sketch)
WHERE s.round > $after
RETURN s.key

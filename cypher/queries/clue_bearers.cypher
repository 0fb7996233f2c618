MATCH (c:Clue {key: $key})<-[b:BEARS]-(s:Sketch)
RETURN c.key, s.key, b.bare

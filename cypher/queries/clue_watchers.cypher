MATCH (c:Clue {key: $key})<-[:WATCHES]-(n:Number)
RETURN c.key, n.key

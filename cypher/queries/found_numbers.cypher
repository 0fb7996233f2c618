MATCH (n:Number)
WHERE n.found
RETURN n.key

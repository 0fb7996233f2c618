MATCH (n:Number)
WHERE n.drafted > 0
RETURN n.key, n.drafted

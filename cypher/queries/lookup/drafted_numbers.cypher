MATCH (n:OnomastNumber)
WHERE n.drafted > 0
RETURN n.key, n.drafted

MATCH (n:OnomastNumber)
WHERE n.found
RETURN n.key

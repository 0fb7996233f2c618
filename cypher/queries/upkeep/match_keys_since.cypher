MATCH (c:OnomastMatchKey)
WHERE c.round > $after AND c.key STARTS WITH $prefix
RETURN c.key

MATCH (r:OnomastTitle)
WHERE r.key STARTS WITH $prefix
RETURN r.key LIMIT 1

MATCH (t:OnomastTerm)
WHERE t.holders <> 0
RETURN t.key, t.holders

MATCH (e:OnomastEnhanced)
WHERE e.facts <> ''
RETURN e.key

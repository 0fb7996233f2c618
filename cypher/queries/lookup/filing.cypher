MATCH (n:OnomastFiling {key: $key})
RETURN n.key, n.facts

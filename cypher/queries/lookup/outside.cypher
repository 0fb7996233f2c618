MATCH (n:OnomastOutside {key: $key})
RETURN n.key, n.facts

MATCH (n:OnomastNumber {key: $key})
RETURN n.key, n.facts

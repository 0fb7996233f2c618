MATCH (n:OnomastWorkMembership {key: $key})
RETURN n.key, n.facts

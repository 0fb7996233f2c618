MATCH (n:OnomastBundle {key: $key})
RETURN n.key, n.facts

MATCH (n:OnomastIndexEntry {key: $key})
RETURN n.key, n.facts

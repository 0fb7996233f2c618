MATCH (p:OnomastPair {key: $key})
RETURN p.key, p.facts

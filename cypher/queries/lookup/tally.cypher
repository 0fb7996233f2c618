MATCH (t:OnomastTally {key: $key})
RETURN t.key, t.holders

MATCH (t:OnomastValueCount {key: $key})
RETURN t.key, t.holders

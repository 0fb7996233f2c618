MATCH (l:OnomastTitleLinks {key: $key})
RETURN l.key, l.facts

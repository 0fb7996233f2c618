MATCH (e:OnomastEvent {key: $key})
RETURN e.key, e.facts

MATCH (e:OnomastEnhanced {key: $key})
RETURN e.key, e.facts

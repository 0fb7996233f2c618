MATCH (s:State {key: $key})
RETURN s.facts

MATCH (e:Event {key: $key})
RETURN e.key, e.facts

MATCH (w:Watch {key: $key})
RETURN w.key, w.facts

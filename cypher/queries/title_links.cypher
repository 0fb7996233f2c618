MATCH (l:TitleLinks {key: $key})
RETURN l.key, l.facts

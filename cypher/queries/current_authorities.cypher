MATCH (e:Enhanced)
WHERE e.facts <> ''
RETURN e.key

// The first name key that a record shares with another. Keys of the preferred kind come before the rest.
MATCH (a:Authority {key: $key})-[:NAMED]->(k:NameKey)
WHERE k.holders > 1
RETURN a.key, min(CASE WHEN k.key STARTS WITH $preferred THEN k.key ELSE 'z' + k.key END)

// Numbers have no gaps, so whoever gets the first one gets those after it too.
MERGE (e:OnomastEntry {key: $first.key})
ON CREATE SET e.topic = $topic, e.entry = $first.entry, e.token = $token
FOREACH (row IN CASE WHEN e.token = $token THEN $rest ELSE [] END |
  MERGE (next:OnomastEntry {key: row.key})
  ON CREATE SET next.topic = $topic, next.entry = row.entry, next.token = $token
)
RETURN e.token

MERGE (e:OnomastEntry {key: $key})
ON CREATE SET e.topic = $topic, e.entry = $entry, e.token = $token
RETURN e.token

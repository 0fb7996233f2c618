// The records that a record refers to, such as its pseudonyms.
// $record = 'ELM:a116'
MATCH (:Authority {key: $record})-[r:RELATED_TO]->(b:Authority)
RETURN r.relation AS relation, b.key AS record, b.heading AS heading
ORDER BY relation, record

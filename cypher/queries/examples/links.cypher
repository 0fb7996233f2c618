// A record's links and near matches, best first.
// $record = 'ELM:a102'
MATCH (:Authority {key: $record})-[l:LINKED]-(b:Authority)
RETURN b.key AS record, b.heading AS heading, l.verdict AS verdict, l.score AS score, l.joined AS joined,
  l.finding AS finding
ORDER BY score DESC, record

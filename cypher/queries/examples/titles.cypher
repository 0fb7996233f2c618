// A person's titles, in all libraries of the record's cluster.
// $record = 'ELM:a102'
MATCH (:Authority {key: $record})-[:MEMBER_OF]->(c:Cluster)
MATCH (c)<-[:MEMBER_OF]-(:Authority)-[r:CONTRIBUTED_TO]->(t:Title)
RETURN DISTINCT t.key AS record, t.title AS title, t.year AS year, t.language AS language, r.role AS role,
  r.origin AS origin
ORDER BY year, record

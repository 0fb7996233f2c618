// The titles about a person.
// $record = 'ELM:a133'
MATCH (:Authority {key: $record})-[:MEMBER_OF]->(c:Cluster)
MATCH (c)<-[:MEMBER_OF]-(:Authority)-[:SUBJECT_OF]->(t:Title)
RETURN DISTINCT t.key AS record, t.title AS title, t.year AS year
ORDER BY year, record

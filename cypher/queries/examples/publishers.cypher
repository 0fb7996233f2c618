// A person's ten commonest publishers.
// $record = 'ELM:a102'
MATCH (:Authority {key: $record})-[:MEMBER_OF]->(c:Cluster)
MATCH (c)<-[:MEMBER_OF]-(:Authority)-[:CONTRIBUTED_TO]->(t:Title)-[:PUBLISHED_BY]->(p:Publisher)
RETURN p.label AS publisher, count(DISTINCT t.key) AS titles
ORDER BY titles DESC, publisher
LIMIT 10

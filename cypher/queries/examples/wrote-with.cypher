// The persons with whom a person shares a title.
// $record = 'ELM:a114'
MATCH (:Authority {key: $record})-[:MEMBER_OF]->(c:Cluster)
MATCH (c)<-[:MEMBER_OF]-(:Authority)-[:CONTRIBUTED_TO]->(t:Title)
MATCH (t)<-[:CONTRIBUTED_TO]-(:Authority)-[:MEMBER_OF]->(other:Cluster)
WHERE other.key <> c.key
RETURN other.key AS cluster, other.heading AS heading, count(DISTINCT t.key) AS titles
ORDER BY titles DESC, cluster

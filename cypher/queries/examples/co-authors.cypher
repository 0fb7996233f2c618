// The other names on a person's titles, whether or not they are linked to an authority.
// $record = 'ELM:a101'
MATCH (:Authority {key: $record})-[:MEMBER_OF]->(c:Cluster)
MATCH (c)<-[:MEMBER_OF]-(:Authority)-[h:HAS]->(n:CoAuthor)
RETURN n.label AS name, sum(h.count) AS titles
ORDER BY titles DESC, name

// The records whose heading begins with a name, and their clusters.
// $name = 'Austen, Jane'
MATCH (a:Authority)
WHERE a.heading STARTS WITH $name
OPTIONAL MATCH (a)-[:MEMBER_OF]->(c:Cluster)
RETURN a.key AS record, a.heading AS heading, a.born AS born, a.died AS died, c.key AS cluster
ORDER BY heading, record

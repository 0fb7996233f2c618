// Pairs of records with the same name that have no title, ISBN, co-author or publisher in common.
// $name = 'Churchill'
MATCH (a:Authority)-[:NAMED]->(k:NameKey)<-[:NAMED]-(b:Authority)
WHERE a.heading STARTS WITH $name AND k.key STARTS WITH 'name:' AND a.key < b.key
WITH DISTINCT a, b
WHERE NOT EXISTS { MATCH (a)-[:HAS]->()<-[:HAS]-(b) }
RETURN a.key AS record, a.heading AS heading, b.key AS namesake, b.heading AS namesake_heading
ORDER BY record, namesake

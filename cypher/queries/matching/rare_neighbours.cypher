// Under a very common name key, only records that share something rare are worth comparing.
MATCH (a:Authority {key: $key})-[:HAS]->(f:TitleKey|Isbn|ShortName|Publisher|Affiliation)
WHERE f.holders > 1 AND f.holders <= $max_holders
WITH a.key AS own, f
MATCH (f)<-[:HAS]-(b:Authority)
WHERE own <> b.key
RETURN DISTINCT own, b.key

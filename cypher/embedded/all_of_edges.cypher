MATCH (a:<start>)-[e:<table>]->(b)
WHERE offset(id(a)) >= $first AND offset(id(a)) <= $last
RETURN a.key, b.key, e

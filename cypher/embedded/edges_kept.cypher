MATCH (a:<start>)-[e:<table>]->(b:<end>)
WHERE offset(id(a)) >= $first AND offset(id(a)) <= $last AND NOT (<marked>)
RETURN <values>

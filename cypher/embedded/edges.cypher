MATCH (a:<start>)-[e:<table>]->(b:<end>) RETURN a.key, b.key<properties>

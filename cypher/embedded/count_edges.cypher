MATCH (:<start>)-[e:<table>]->(:<end>) RETURN count(*)

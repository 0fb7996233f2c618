MATCH (a:<start>)-[e:<table>]->(b:<end>) RETURN <values>

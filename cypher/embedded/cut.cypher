MATCH (a:<start>)-[e:<table>]->(b:<end>) WHERE <marked> DELETE e

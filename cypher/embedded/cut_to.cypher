MATCH (:<start>)-[e:<table>]->(:<end> {key: $key}) DELETE e

MATCH (:<start> {key: $key})-[e:<table>]->(:<end>) DELETE e

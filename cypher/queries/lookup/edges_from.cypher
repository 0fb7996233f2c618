MATCH (a:<start> {key: $key})-[e:<table>]->(b:<end>)
RETURN <values>

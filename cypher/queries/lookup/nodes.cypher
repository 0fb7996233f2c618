MATCH (n:<table> {key: $key})
RETURN <values>

MATCH (b:<end> {key: $key})<-[e:<table>]-(a:<start>)
RETURN <values>

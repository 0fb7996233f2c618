// Which of these nodes such an edge ends at.
MATCH (b:<end> {key: $key})<-[:<table>]-(:<start>)
RETURN DISTINCT b.key

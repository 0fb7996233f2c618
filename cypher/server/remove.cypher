UNWIND $rows AS row
MATCH (n:<table> {key: row[0]})
DETACH DELETE n

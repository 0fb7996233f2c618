UNWIND $rows AS row
MATCH (:<start>)-[e:<table>]->(:<end> {key: row[0]})
DELETE e

UNWIND $rows AS row
MATCH ()-[e:<table>]->(:<end> {key: row[0]})
DELETE e

UNWIND $rows AS row
MATCH (:<start> {key: row[0]})-[e:<table>]->(:<end>)
DELETE e

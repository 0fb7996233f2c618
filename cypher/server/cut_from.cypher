UNWIND $rows AS row
MATCH (:<start> {key: row[0]})-[e:<table>]->()
DELETE e

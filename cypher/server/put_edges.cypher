UNWIND $rows AS row
MATCH (a:<start> {key: row[0]})
MATCH (b:<end> {key: row[1]})
CREATE (a)-[:<table> {<properties>}]->(b)

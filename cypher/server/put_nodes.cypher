UNWIND $rows AS row
MERGE (n:<table> {key: row[0]})
SET <assignments>

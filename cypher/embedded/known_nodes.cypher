LOAD FROM $rows
WITH key AS wanted
MATCH (n:<table> {key: wanted})
RETURN wanted<references>

LOAD FROM $rows
WITH key AS wanted<renamed>
MATCH (n:<table> {key: wanted})
SET <assignments>

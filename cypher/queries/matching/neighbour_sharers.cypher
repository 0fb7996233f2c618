// The candidate pairs whose scores rest on how rare this neighbour is.
MATCH (f:<table> {key: $key})<-[:HAS]-(a:Authority)-[:CANDIDATE]->(b:Authority)-[:HAS]->(f)
RETURN f.key, a.key

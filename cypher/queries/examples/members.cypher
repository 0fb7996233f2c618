// The records in a cluster.
// $cluster = 2
MATCH (:Cluster {key: $cluster})<-[:MEMBER_OF]-(a:Authority)
RETURN a.key AS record, a.heading AS heading, a.born AS born, a.died AS died
ORDER BY record

MATCH (p:Placement {key: $key})
RETURN p.key, p.cluster, p.rounds

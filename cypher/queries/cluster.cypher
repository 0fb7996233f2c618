MATCH (c:Cluster {key: $key})
RETURN c.key, c.facts

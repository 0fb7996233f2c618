MATCH (c:OnomastCluster {key: $key})
RETURN c.key, c.members, c.successor

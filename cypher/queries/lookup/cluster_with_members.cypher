MATCH (c:OnomastCluster {key: $key})
RETURN c.members, c.facts

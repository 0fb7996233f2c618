MATCH (p:OnomastPlacement {key: $key})
RETURN p.key, p.cluster, p.rounds

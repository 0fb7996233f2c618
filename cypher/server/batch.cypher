MATCH (b:OnomastBatch {key: $key}) RETURN b.steps

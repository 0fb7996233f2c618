MERGE (b:OnomastBatch {key: $key}) SET b.steps = $steps

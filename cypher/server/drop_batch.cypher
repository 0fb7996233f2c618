MATCH (b:OnomastBatch {key: $key}) DELETE b

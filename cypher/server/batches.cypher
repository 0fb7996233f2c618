MATCH (b:OnomastBatch) RETURN b.key ORDER BY b.key

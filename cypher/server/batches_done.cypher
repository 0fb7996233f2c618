MATCH (h:OnomastLock {key: 'holder'}) SET h.committed = false

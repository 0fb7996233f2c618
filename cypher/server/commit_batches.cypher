MATCH (h:OnomastLock {key: 'holder'}) SET h.committed = true, h.version = h.version + 1

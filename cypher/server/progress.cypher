MATCH (h:OnomastLock {key: 'holder'}) RETURN h.committed, h.version

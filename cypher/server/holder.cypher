MATCH (h:OnomastLock {key: 'holder'}) RETURN h.holder

MERGE (:OnomastLock {key: 'writer'})
MERGE (h:OnomastLock {key: 'holder'})
ON CREATE SET h.committed = false, h.version = 0, h.holder = 'another writer'

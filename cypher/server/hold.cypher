MATCH (h:OnomastLock {key: 'holder'}) SET h.holder = $holder, h.token = $token

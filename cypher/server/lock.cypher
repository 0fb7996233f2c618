MATCH (l:OnomastLock {key: 'writer'}) SET l.held = true

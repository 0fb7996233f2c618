// The write locks the node, so the token cannot change before this transaction ends.
MATCH (h:OnomastLock {key: 'holder'}) SET h.seen = timestamp() RETURN h.token

MATCH (e:OnomastEntry) WHERE e.key > $after AND e.key < $before RETURN e.entry, e.key ORDER BY e.key

MATCH (e:OnomastEntry) WHERE e.key > $after AND e.key < $before RETURN e.entry ORDER BY e.key

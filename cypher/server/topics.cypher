MATCH (e:OnomastEntry) RETURN DISTINCT e.topic AS topic ORDER BY topic

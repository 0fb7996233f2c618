// A work goes by the key of its first record.
MATCH (b:OnomastBundle)
WHERE b.work = b.key
RETURN b.key

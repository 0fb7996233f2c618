// A work is identified by the key of its first record.
MATCH (b:OnomastWorkMembership)
WHERE b.work = b.key
RETURN b.key

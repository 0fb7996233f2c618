MATCH (b:OnomastWorkMembership)
WHERE b.round > $after
RETURN b.key

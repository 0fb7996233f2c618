MATCH (b:OnomastBundle)
WHERE b.round > $after
RETURN b.key

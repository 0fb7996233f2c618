MATCH (h:OnomastReference)
WHERE h.serial > $after
RETURN h.key

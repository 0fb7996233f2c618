MATCH (h:OnomastHandle)
WHERE h.serial > $after
RETURN h.key

MATCH (o:OnomastOutside)
WHERE o.serial > $after
RETURN o.key

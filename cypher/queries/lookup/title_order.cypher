MATCH (t:OnomastTitle)
WHERE t.serial > $after AND t.serial <= $until AND t.live AND NOT t.name_title AND ($source = '' OR t.source = $source)
RETURN t.serial, t.key

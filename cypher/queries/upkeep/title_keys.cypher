// Keys alone: Ladybug would read every record to return a few by a range.
MATCH (r:OnomastTitle)
WHERE r.serial > $after AND r.serial <= $until
RETURN r.key, r.live, r.name_title

MATCH (o:Outside)
WHERE o.serial > $after
RETURN o.key

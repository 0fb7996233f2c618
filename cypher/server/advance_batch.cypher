// Counts rows as applied, and returns how many were so before.
MATCH (b:OnomastBatch {key: $key})
WITH b, coalesce(b.done, 0) AS done
SET b.done = done + $rows
RETURN done

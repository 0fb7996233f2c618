MATCH (b:OnomastBatch {key: $key})
WITH b, b.steps AS steps
DELETE b
RETURN steps

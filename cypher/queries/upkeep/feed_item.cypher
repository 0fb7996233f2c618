MATCH (i:OnomastFeedItem {key: $key})
RETURN i.key, i.record

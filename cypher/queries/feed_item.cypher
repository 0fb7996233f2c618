MATCH (i:FeedItem {key: $key})
RETURN i.key, i.record

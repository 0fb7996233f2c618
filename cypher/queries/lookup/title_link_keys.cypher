MATCH (l:OnomastTitleLinks)
WHERE l.live AND ($source = '' OR l.source = $source)
RETURN l.key

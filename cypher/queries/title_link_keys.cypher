MATCH (l:TitleLinks)
WHERE l.live AND ($source = '' OR l.source = $source)
RETURN l.key

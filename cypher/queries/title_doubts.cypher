MATCH (l:TitleLinks)
WHERE l.doubts <> ''
RETURN l.key, l.doubts

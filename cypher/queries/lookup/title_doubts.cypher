MATCH (l:OnomastTitleLinks)
WHERE l.doubts <> ''
RETURN l.key, l.doubts

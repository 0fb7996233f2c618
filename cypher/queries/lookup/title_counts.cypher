MATCH (t:OnomastTitle)
WHERE t.digest <> 'dropped'
RETURN t.source, t.live, t.name_title, count(*)

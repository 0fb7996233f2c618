MATCH (a:OnomastAuthority)
WHERE a.digest <> 'dropped'
RETURN a.source, a.live, count(*)

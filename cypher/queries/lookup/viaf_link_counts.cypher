MATCH (v:OnomastViafLink)
RETURN v.source, count(*)

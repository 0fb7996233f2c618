MATCH (h:OnomastReference {key: $key})<-[m:MENTIONS]-(t:OnomastTitle)
RETURN h.key, t.key, m.mention, t.name_title

MATCH (h:Handle {key: $key})<-[m:MENTIONS]-(t:Title)
RETURN h.key, t.key, m.mention, t.name_title

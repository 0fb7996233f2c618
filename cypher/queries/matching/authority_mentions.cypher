// The name fields of titles that cite one of an authority's numbers, or its heading.
MATCH (a:OnomastAuthority {key: $key})-[:KNOWN_AS]->(h:OnomastReference)<-[m:MENTIONS]-(t:OnomastTitle)
RETURN a.key, h.key, t.key, m.mention, t.name_title

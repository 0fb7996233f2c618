// Authorities that answer to a number or heading to which another one answers too.
MATCH (a:OnomastAuthority {key: $key})-[:KNOWN_AS]->(:OnomastReference)<-[:KNOWN_AS]-(b:OnomastAuthority)
WHERE a <> b
RETURN DISTINCT a.key

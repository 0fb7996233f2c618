MATCH (t:Title)
RETURN t.source, t.live, t.name_title, count(*)

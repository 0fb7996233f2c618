MATCH (:Authority)-[l:LINKED]->(:Authority)
RETURN l.verdict, l.finding, l.joined, count(*)

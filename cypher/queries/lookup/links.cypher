MATCH (a:Authority)-[l:LINKED]->(b:Authority)
WHERE l.verdict IN $verdicts OR l.finding IN $findings
RETURN a.key, b.key, l.verdict, l.finding, l.score, l.joined

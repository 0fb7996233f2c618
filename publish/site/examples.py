"""SPARQL queries to start from. They name no source or person, so that they run on any store."""

from .languages import N_

EXAMPLES = (
    (
        N_("Persons that most libraries have"),
        """\
SELECT ?person (MIN(?heading) AS ?name) ?records
WHERE {
  { SELECT ?person (COUNT(?record) AS ?records)
    WHERE { ?record foaf:focus ?person }
    GROUP BY ?person ORDER BY DESC(?records) ?person LIMIT 20 }
  ?any foaf:focus ?person ; skos:prefLabel ?heading .
}
GROUP BY ?person ?records
ORDER BY DESC(?records) ?name""",
    ),
    (
        N_("One person under different headings"),
        """\
SELECT ?person ?heading ?other
WHERE {
  ?record skos:exactMatch ?match ; foaf:focus ?person ; skos:prefLabel ?heading .
  ?match skos:prefLabel ?other .
  FILTER (SUBSTR(STR(?heading), 1, 4) < SUBSTR(STR(?other), 1, 4))
}
LIMIT 20""",
    ),
    (
        N_("Born in the nineteenth century"),
        """\
SELECT ?person ?heading ?born
WHERE {
  ?person schema:birthDate ?born .
  FILTER (STRSTARTS(STR(?born), "18"))
  ?record foaf:focus ?person ; skos:prefLabel ?heading .
}
LIMIT 20""",
    ),
    (
        N_("Probable links that wait for review"),
        """\
SELECT ?heading ?other ?record ?match
WHERE {
  ?record skos:closeMatch ?match ; skos:prefLabel ?heading .
  ?match skos:prefLabel ?other .
  FILTER (STR(?record) < STR(?match))
}
LIMIT 20""",
    ),
    (
        N_("Who wrote with whom"),
        """\
SELECT ?person (MIN(?heading) AS ?name) ?other (MIN(?otherHeading) AS ?otherName) (COUNT(DISTINCT ?title) AS ?titles)
WHERE {
  # Only the first pairs are counted, so that a large store answers at once.
  { SELECT * WHERE { ?title schema:contributor ?person, ?other . FILTER (STR(?person) < STR(?other)) } LIMIT 2000 }
  ?person skos:prefLabel ?heading .
  ?other skos:prefLabel ?otherHeading .
}
GROUP BY ?person ?other
ORDER BY DESC(?titles) ?name
LIMIT 20""",
    ),
    (
        N_("Records per source"),
        """\
SELECT ?source (COUNT(?record) AS ?records)
WHERE { ?record skos:inScheme ?source }
GROUP BY ?source
ORDER BY DESC(?records)""",
    ),
    (
        N_("All about one person, as a graph"),
        """\
CONSTRUCT { ?person ?property ?value }
WHERE {
  { SELECT ?person WHERE { ?person a schema:Person } LIMIT 1 }
  ?person ?property ?value .
}""",
    ),
)

"""A title record as RDF: a creative work, with its contributors' clusters.

Every triple has the title as its subject, so a copy is kept up by replacing titles whole.
"""

import re
from collections.abc import Iterable

from ...cypher.stored.contributions import TitlePerson
from ...ontology.records import TitleRecord
from ...ontology.sources import identifier_uri
from ..web.uris import Uris
from .terms import IRI, PLAIN, Resource, Statement, clean, is_a

_LANGUAGES = "http://id.loc.gov/vocabulary/languages/"
# The relator codes for which schema.org has a property.
_ROLES = {"aut": "schema:author", "edt": "schema:editor", "trl": "schema:translator", "ill": "schema:illustrator"}
# All the properties that lead from a title to a person.
PERSON_PROPERTIES = ("schema:contributor", "schema:about", *_ROLES.values(), "ono:linkedByMachine")


def describe_title(record: TitleRecord, persons: Iterable[TitlePerson], uris: Uris) -> Resource:
    proper = record.titles[:1]
    codes = [code for code in record.languages if re.fullmatch("[a-z]{3}", code)]
    statements = [
        is_a("schema:CreativeWork"),
        ("ono:source", record.source, PLAIN),
        ("dcterms:identifier", clean(record.id), PLAIN),
        *[("schema:name", clean(title.text), PLAIN) for title in proper],
        *[("schema:alternativeHeadline", clean(title.subtitle), PLAIN) for title in proper],
        ("ono:responsibility", clean(record.responsibility), PLAIN),
        ("schema:datePublished", "" if record.year is None else f"{record.year:04}", PLAIN),
        *[("schema:isbn", isbn, PLAIN) for isbn in record.isbns],
        *[("schema:publisher", clean(name), PLAIN) for name in record.publishers],
        *[("dcterms:language", _LANGUAGES + code, IRI) for code in codes],
        *[("schema:sameAs", identifier_uri(one), IRI) for one in record.identifiers if one.scheme == "doi"],
        *person_statements(persons, uris),
    ]
    return uris.title(record.key), [statement for statement in dict.fromkeys(statements) if statement[1]]


def person_statements(persons: Iterable[TitlePerson], uris: Uris) -> list[Statement]:
    """The statements from a title to its persons.

    Every role is also `schema:contributor`, so one property finds all.
    """
    found: set[tuple[str, int]] = set()
    origins: dict[int, set[str]] = {}
    for each in persons:
        found.add(("schema:about" if each.is_subject else "schema:contributor", each.cluster))
        found.update((_ROLES[role], each.cluster) for role in each.roles if role in _ROLES)
        origins.setdefault(each.cluster, set()).add(each.origin)
    found.update(("ono:linkedByMachine", number) for number, own in origins.items() if own == {"machine"})
    return [(name, uris.person(number), IRI) for name, number in sorted(found)]

"""What another name is to the heading, from each format's codes and from cataloguers' wordings."""

import re
from collections.abc import Iterable, Sequence
from typing import Literal

from msgspec.structs import replace

from ....ontology.records import Name, Relation

Identity = Literal["", "pseudonym", "shared pseudonym"]

GND_CREATORS = ("aut1", "kom1", "kue1", "auta", "koma", "kuen")
_CREATOR_ROLES = {"aut": "aut", "kom": "cmp", "kue": "art"}
_GND_CODES = {
    "pseu": Relation.PSEUDONYM,
    "nawi": Relation.REAL_NAME,
    "nafr": Relation.EARLIER_NAME,
    "nasp": Relation.LATER_NAME,
    "navo": Relation.FULLER_NAME,
    "bezf": Relation.FAMILY,
    "beza": Relation.OTHER_PERSON,
    "bezb": Relation.OTHER_PERSON,
    # The last part of the URIs that stand for these codes in the GND ontology and in RDA.
    "pseudonym": Relation.PSEUDONYM,
    "realIdentity": Relation.REAL_NAME,
    "familialRelationship": Relation.FAMILY,
    "P50428": Relation.PSEUDONYM,
    "P50429": Relation.REAL_NAME,
}
_SHARED = (
    r"(?:joint|shared|collective|house) (?:pseud|name)|sammelpseud|gemeinschaftspseud|pseud\w*\.? (?:collectif|commun)"
)
_WORDINGS = tuple(
    (re.compile(pattern, re.IGNORECASE), relation)
    for pattern, relation in (
        (r"\breal (?:name|identity)|\bown names?\b|wirkl\w*\.? name|nom réel|vrai nom|utilisé par", Relation.REAL_NAME),
        (_SHARED + r"|in collaboration|jointly", Relation.SHARED_PSEUDONYM),
        (r"\bpseud|alternate identity|pen name|künstlername", Relation.PSEUDONYM),
        (r"other (?:names?|identit)|name used in|andere identität|autre identité", Relation.OTHER_IDENTITY),
        (r"(?:earlier|birth|maiden) name|früherer name|geburtsname|nom de (?:naissance|jeune)", Relation.EARLIER_NAME),
        (r"(?:later|married) name|späterer name|ehename|nom d'alliance", Relation.LATER_NAME),
        (r"fuller|vollständiger name", Relation.FULLER_NAME),
        (
            r"famil|\b(?:husband|wife|spouse|father|mother|son|daughter|brother|sister|sibling|parent|child)\b",
            Relation.FAMILY,
        ),
    )
)
_SHARED_HEADING = re.compile(_SHARED, re.IGNORECASE)
_KIND_OF_NAME = re.compile(r"pseud(?:onyme?)?\.?|wirkl(?:icher|\.) name|real name", re.IGNORECASE)
_PSEUDONYM_HEADING = re.compile(r"pseud(?:onyme?)?\b", re.IGNORECASE)


def gnd_relation(codes: Iterable[str]) -> Relation:
    for code in codes:
        if relation := _GND_CODES.get(code.strip().rpartition("#")[2].rpartition("/")[2]):
            return relation
    return Relation.UNSTATED


def gnd_identity(subtypes: Sequence[str]) -> Identity:
    return "shared pseudonym" if "pis" in subtypes else "pseudonym" if "pip" in subtypes else ""


def creator_roles(codes: Iterable[str]) -> tuple[str, ...]:
    """The relator codes for the GND's author, composer and artist of a work."""
    return tuple(dict.fromkeys(_CREATOR_ROLES[code[:3]] for code in codes if code in GND_CREATORS))


def relation_in(wording: str) -> Relation:
    if wording:
        for pattern, relation in _WORDINGS:
            if pattern.search(wording):
                return relation
    return Relation.UNSTATED


def with_stated_relation(name: Name) -> Name:
    """A variant whose epithet only says what kind of name it is: `Léna de M. (Pseud.)`."""
    if name.relation or not _KIND_OF_NAME.fullmatch(name.epithet):
        return name
    return replace(name, epithet="", relation=relation_in(name.epithet))


def says_shared_pseudonym(note: str) -> bool:
    """Whether a note opens by calling the heading a shared pseudonym. Later in a note, the words mean another name."""
    return bool(_SHARED_HEADING.match(note))


def identity_of(coded: Identity, heading: Name, variants: Sequence[Name], related: Sequence[Name]) -> Identity:
    """A heading that has a real name is a pseudonym, and a shared one if several records are its real names."""
    if not (variants or related or heading.epithet):
        return coded
    writers = {(name.plain, name.dates) for name in related if name.relation is Relation.REAL_NAME}
    if coded == "shared pseudonym" or len(writers) > 1 or _SHARED_HEADING.search(heading.epithet):
        return "shared pseudonym"
    if writers or _PSEUDONYM_HEADING.match(heading.epithet):
        return "pseudonym"
    return "pseudonym" if any(name.relation is Relation.REAL_NAME for name in variants) else coded

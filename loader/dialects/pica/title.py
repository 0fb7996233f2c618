"""Title records in PICA+."""

from typing import Literal

from msgspec.structs import replace

from ....ontology.errors import UnusableRecordError
from ....ontology.identifiers import isbn13, issn
from ....ontology.records import Mention, Title, TitleKind, TitleRecord
from ....ontology.source_record import Field
from ..fields import Fields
from ..values.codes import dewey, languages, lc_class, other_class, roles
from ..values.countries import iso_country
from ..values.links import doi_in, lccn_in
from ..values.text import clean, distinct, joined, terms, trim, unbracket, year_in
from ..values.titles import distinct_titles, publishers, title
from .headings import linked_heading, linked_type, links_in, machine_process, name_in
from .marks import changed_at

_SUBJECTS = ("041A", "044K", "044L", "044H")
_ENTRIES: dict[str, Literal["main", "added", "subject"]] = {
    "028A": "main",
    **dict.fromkeys(("028B", "028C", "028D", "028E", "028G"), "added"),
    **dict.fromkeys(("028F", *_SUBJECTS), "subject"),
}
_OTHER_TITLES = {
    "022A": TitleKind.UNIFORM,
    "022S": TitleKind.COLLECTIVE,
    "021F": TitleKind.TRANSLATED,
    "021M": TitleKind.VARIANT,
    "026C": TitleKind.ABBREVIATED,
    "027A": TitleKind.VARIANT,
}
# The first two characters of a record's type, as MARC 21 codes them. Other forms are text, other levels monographs.
_FORMS = {"B": "g", "D": "t", "G": "j", "H": "t", "K": "e", "M": "c", "S": "m", "V": "r", "Z": "o"}
_LEVELS = {"b": "s", "d": "s", "o": "a", "s": "a"}


def title_facts(fields: Fields, source: str) -> TitleRecord:
    number, code = clean(fields.first("003@", "0")), fields.first("002@", "0").strip()
    if not number:
        raise UnusableRecordError("no record number (003@)")
    # An older volume record has no title of its own: its 021A links to the set, and 021B describes the volume.
    statements = sorted(fields["021A"], key=lambda field: field.first("U") not in ("", "Latn"))
    own = [field for field in statements if not field.first("9")]
    sets = [field for field in statements if field.first("9")] + fields.among("036D", "036C")
    parent = next((clean(field.first("9")) for field in sets if field.first("9")), "")
    hosts = fields["039B"] if _LEVELS.get(code[1:2]) == "a" else ()
    # As in MARC 21, the set of a part with its own title counts as a series.
    in_set = fields["036C"] if any(field.first("a") for field in own) else ()
    volume = [*fields.values("021B", "la"), *fields.values("021C", "la")] or [_first(sets, "l")]
    return TitleRecord(
        source,
        number,
        _titles(fields, own, sets),
        responsibility=" = ".join(terms([field.first("h") for field in own] or fields.values("021B", "h"))),
        mentions=_mentions(fields, source),
        corporate_authors=distinct(_body(f) for f in fields.among("029A", "029F", "029E") if f.values("4") != ["pbl"]),
        isbns=distinct(map(isbn13, fields.values("004A", "0A"))),
        issns=distinct(map(issn, fields.values("005A", "0"))),
        lccns=distinct(map(lccn_in, fields.values("006A", "0"))),
        identifiers=distinct(filter(None, map(doi_in, fields.values("004V", "0")))),
        publishers=publishers(fields.values("033A", "n")),
        country=iso_country(fields.first("019@", "a")),
        languages=languages(fields.values("010@", "a")),
        year=year_in(fields.first("011@", "a")),
        edition=unbracket(fields.first("032@", "a")),
        format=_FORMS.get(code[:1], "a") + _LEVELS.get(code[1:2], "m") if code else "",
        classes=_classes(fields),
        subjects=_subjects(fields),
        series=terms([_linked_title(field) for field in (*fields.among("036E", "036F", "036G"), *in_set)]),
        journal=trim(_linked_title(hosts[0])) if hosts else "",
        urls=distinct(clean(url) for field in fields.among("009Q", "017C") for url in field.values("u")),
        part=joined(volume, ", "),
        parent=parent and f"{source}:{parent}",
        parent_responsibility=_set_responsibility(sets),
        changed=changed_at(fields),
    )


def _first(fields: list[Field], code: str) -> str:
    return next(filter(None, (field.first(code) for field in fields)), "")


def _set_responsibility(sets: list[Field]) -> str:
    """In a link of K10plus, $h is a year."""
    return trim(
        _first([field for field in sets if field.tag == "036C" or field.first("Y") or not field.first("R")], "h")
    )


def _linked_title(field: Field) -> str:
    """Where the DNB copies a title into $Y, $a is the name of its author."""
    return field.first("Y") or field.first("t") or field.first("a") or field.first("8").partition(" / ")[0]


def _titles(fields: Fields, own: list[Field], sets: list[Field]) -> tuple[Title, ...]:
    found: list[Title | None] = []
    for field in own:
        if field.first("a"):
            found.append(title(field.first("a"), TitleKind.VARIANT if found else TitleKind.PROPER, field.first("d")))
            found += [title(text, TitleKind.TRANSLATED) for text in field.values("f")]
    if not found:
        found.append(title(next((text for text in map(_linked_title, sets) if text), ""), TitleKind.PROPER))
    for field in fields.among(*_OTHER_TITLES):
        text = (field.first("t") or field.first("a")) if field.first("9") else field.first("a")
        # Older rules add the language of a translation: `The essence of yoga <dt.>`.
        found.append(title(text.partition(" <")[0] if field.tag == "022A" else text, _OTHER_TITLES[field.tag]))
    return distinct_titles(found)


def _mentions(fields: Fields, source: str) -> tuple[Mention, ...]:
    """Fields with one tag and one $T are the same name in several scripts. Subject chains repeat their persons."""
    mentions: dict[tuple[str, ...] | int, Mention] = {}
    for place, field in enumerate(fields.in_order):
        tag = field.tag
        if tag not in _ENTRIES or field.first("t") or "pif" in field.values("Vw"):
            continue
        if tag in _SUBJECTS and linked_type(field) not in ("Tp", "Tn"):
            continue
        links, identifiers = links_in(field, source)
        name = name_in(field, links=links)
        if name is None:
            continue
        if tag in _SUBJECTS:
            mentions.setdefault(("subject", name.text), Mention(name, "subject", place))
            continue
        pair = (tag, field.indicators, field.first("T")) if field.first("T") else place
        if first := mentions.get(pair):
            linked = replace(first.name, links=first.name.links or links)
            mentions[pair] = replace(first, name=linked, other_scripts=(*first.other_scripts, replace(name, links=())))
        else:
            played = roles(field.values("4"), [role for role in field.values("B") if not role.isdigit()])
            process = machine_process(field) if links else ""
            mentions[pair] = Mention(name, _ENTRIES[tag], place, played, (), identifiers, (), process)
    return tuple(mentions.values())


def _body(field: Field) -> str:
    return joined([linked_heading(field), *field.values("b")], ". ")


def _subjects(fields: Fields) -> tuple[str, ...]:
    """An unlinked term of a chain starts with a letter for its kind: `f` is a form, `z` a period."""
    found = fields.values("044A", "a")
    for field in fields.among(*_SUBJECTS):
        term = field.first("t") or ("" if linked_type(field) in ("Tp", "Tn") else linked_heading(field))
        if term[1:2] == " " and term[0].islower():
            term = "" if term[0] in "fz" else term[2:]
        found.append(term)
    return terms(found)


def _classes(fields: Fields) -> tuple[str, ...]:
    """The DNB takes a Dewey number apart in further occurrences of its field, which are left out."""
    whole = [field for field in fields.among("045F", "045G", "045H") if not field.indicators.strip("0/ ")]
    found = [dewey(number) for field in whole for number in field.values("a")]
    found += [*map(dewey, fields.values("045E", "ef")), *map(lc_class, fields.values("045A", "a"))]
    found += [other_class("rvk", notation) for notation in fields.values("045R", "a")]
    return distinct(found + [other_class("bkl", notation) for notation in fields.values("045Q", "a")])

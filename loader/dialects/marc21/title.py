"""MARC 21 bibliographic records."""

from ....ontology.errors import UnusableRecordError
from ....ontology.identifiers import isbn13, issn
from ....ontology.records import Deletion, Identifier, Title, TitleKind, TitleRecord
from ....ontology.source_record import Field
from ..fields import Fields
from ..values.codes import dewey, languages, lc_class, other_class
from ..values.countries import countries, marc_country
from ..values.links import doi_in, lccn_in
from ..values.text import clean, distinct, joined, terms, timestamp, trim, unbracket, year_in
from ..values.titles import distinct_titles, publishers, split_statement, title
from .headings import other_scripts
from .mentions import mentions_in

_OTHER_TITLES = {
    "210": TitleKind.ABBREVIATED,
    "242": TitleKind.TRANSLATED,
    "246": TitleKind.VARIANT,
    "247": TitleKind.VARIANT,
}
_TITLE_TAGS = frozenset({"130", "240", "243", "249", "765", "880", *_OTHER_TITLES})
_SERIES_ENTRIES = ("800", "810", "811", "830")


def title_number(fields: Fields) -> str:
    """Field 001, or for want of it the LCCN or a system number."""
    number = clean(fields.text("001")) or lccn_in(fields.first("010", "a")) or clean(fields.first("035", "a"))
    if not number:
        raise UnusableRecordError("no record number (001)")
    return number


def is_suppressed(fields: Fields) -> bool:
    """Aleph marks a deleted record in a field of its own."""
    return fields.first("DEL", "a").strip() == "Y" or fields.first("STA", "a").strip() == "DELETED"


def title_facts(fields: Fields, source: str) -> TitleRecord | Deletion:
    number, changed = title_number(fields), timestamp(fields.text("005"))
    if fields.leader[5] == "d" or is_suppressed(fields):
        return Deletion(
            source, number, "title" if fields.leader[6].isalpha() or "245" in fields else "unknown", (), changed
        )
    fixed = fields.text("008")
    imprints = [*fields["260"], *(field for field in fields["264"] if field.indicators[1:] not in ("0", "2", "3"))]
    statements = fields.values("245", "c")
    if "880" in fields:
        statements += [field.first("c") for field in other_scripts(fields, "245")]
    parent, parent_responsibility = _parent(fields, source)
    is_article = fields.leader[7] in "ab" and not parent
    return TitleRecord(
        source,
        number,
        _titles(fields),
        responsibility=" = ".join(distinct(map(trim, statements))) if statements else "",
        mentions=mentions_in(fields, source),
        corporate_authors=distinct([_body(f) for f in fields.among("110", "111", "710", "711") if _is_author(f)]),
        isbns=distinct(map(isbn13, fields.values("020", "a") or fields.values("020", "9"))),
        issns=distinct(map(issn, fields.values("022", "a") + (fields.values("773", "x") if is_article else []))),
        lccns=distinct(map(lccn_in, fields.values("010", "a"))),
        identifiers=_dois(fields),
        publishers=publishers([name for field in imprints for name in field.values("b")] + fields.values("533", "c")),
        country=marc_country(fixed[15:18]) or _coded_country(fields),
        languages=languages([fixed[35:38], *fields.values("041", "a")]),
        year=year_in(fixed[7:11]) or year_in(" ".join([date for field in imprints for date in field.values("c")])),
        edition=unbracket(fields.first("250", "a")) if "250" in fields else "",
        format=fields.leader[6:8] if fields.leader[6:8].isalpha() else "",
        classes=_classes(fields),
        subjects=_subjects(fields),
        series=_series(fields),
        journal=split_statement(fields.first("773", "t"))[0] if is_article else "",
        urls=distinct([clean(field.first("u")) for field in fields["856"] if _is_resource(field)]),
        part=joined(fields.values("245", "np"), ", "),
        parent=parent,
        parent_responsibility=parent_responsibility,
        changed=changed,
    )


def work_title(field: Field) -> str:
    """A work's title with its medium, number, key and part, but not the language or date of a version."""
    start = "a" if field.tag in ("130", "240", "243", "430", "630") else "t"
    parts: list[str] = []
    for code, value in field.subfields:
        if code == start or (parts and code in ("m", "n", "p", "r")):
            parts.append(value)
    return joined(parts, ", ")


def _titles(fields: Fields) -> tuple[Title, ...]:
    found: list[Title | None] = []
    for field in fields["245"][:1]:
        text, rest = field.first("a") or field.first("k") or field.first("p"), field.first("b")
        if text.rstrip().endswith("=") or rest.startswith("= "):
            found += [title(text, TitleKind.PROPER), title(rest.partition(" : ")[0], TitleKind.TRANSLATED)]
        else:
            found.append(title(text, TitleKind.PROPER, rest))
    if not _TITLE_TAGS.isdisjoint(fields.by_tag):
        found += _other_titles(fields)
    return distinct_titles(found)


def _other_titles(fields: Fields) -> list[Title | None]:
    found = [title(work_title(field), TitleKind.UNIFORM) for field in fields.among("130", "240")]
    found += [title(work_title(field), TitleKind.COLLECTIVE) for field in fields["243"]]
    found += [title(f.first("a"), _OTHER_TITLES[f.tag], f.first("b")) for f in fields.among(*_OTHER_TITLES)]
    found += [title(split_statement(original)[0], TitleKind.UNIFORM) for original in fields.values("765", "t")]
    found += [title(text, TitleKind.VARIANT) for text in fields.values("249", "a")]
    renderings = other_scripts(fields, "245", "246", "240", "130")
    return found + [title(field.first("a"), TitleKind.VARIANT, field.first("b")) for field in renderings]


def _coded_country(fields: Fields) -> str:
    return next(iter(countries(fields.values("044", "ac"))), "") if "044" in fields else ""


def _is_author(body: Field) -> bool:
    """The DNB enters publishers and printers as corporate bodies too."""
    roles = body.values("4")
    return not body.first("t") and not (roles and {"pbl", "prt", "dst", "mfr"}.issuperset(roles))


def _body(field: Field) -> str:
    return joined(field.values("ab"), ". ").replace("..", ".")


def _is_resource(location: Field) -> bool:
    """Not a table of contents, a blurb or another related page."""
    return location.indicators[1:] != "2" and location.first("u").lstrip().startswith("http")


def _dois(fields: Fields) -> tuple[Identifier, ...]:
    if "024" not in fields and "856" not in fields:
        return ()
    found = [doi_in(field.first("a")) for field in fields["024"] if field.first("2").lower() == "doi"]
    found += [doi_in(f.first("u")) for f in fields["856"] if "doi.org/" in f.first("u") and _is_resource(f)]
    return distinct(filter(None, found))


def _classes(fields: Fields) -> tuple[str, ...]:
    found = [dewey(number) for field in fields.among("082", "083", "092") for number in field.values("a")]
    found += [lc_class(field.first("a")) for field in fields.among("050", "090")]
    found += [other_class(field.first("2"), number) for field in fields["084"] for number in field.values("a")]
    return distinct(found)


def _subjects(fields: Fields) -> tuple[str, ...]:
    """Main headings without their subdivisions. In the DNB's 653, a term after a bracket is a trade code."""
    found = fields.values("650", "a") + fields.values("651", "a")
    for field in fields.among("600", "610", "611", "630", "653", "689"):
        if field.tag == "653":
            found += [term for term in field.values("a") if not term.startswith("(")]
        elif field.first("t") or field.tag == "630":
            found.append(work_title(field))
        elif field.tag != "600" and (field.tag != "689" or field.first("D") in ("s", "g", "b", "f")):
            found.append(_body(field))
    return terms(found)


def _series(fields: Fields) -> tuple[str, ...]:
    found = [text.partition(" / ")[0] for field in fields.among("490", "440") for text in field.values("a")]
    found += [field.first("a" if field.tag == "830" else "t") for field in fields.among(*_SERIES_ENTRIES)]
    return terms(found)


def _parent(fields: Fields, source: str) -> tuple[str, str]:
    """A dependent part cites its set in 773, a part with its own title in a series entry. Articles have no parent."""
    level = fields.leader[19]
    if level != "b" and "773" not in fields and "490" not in fields:
        return "", ""
    hosts = [host for host in fields["773"] if level == "c" or fields.leader[7] not in "ab"]
    if level not in "bc":
        hosts = [host for host in hosts if host.first("7")[3:4] != "s" and not host.first("x")]
    if level == "b":
        hosts += [entry for entry in fields.among(*_SERIES_ENTRIES) if entry.first("7")[1:2] != "s"]
    # Many catalogues have no record for the set, and only transcribe its title page as a series.
    wordings = [*(host.first("t") for host in hosts[:1]), *fields.values("490", "a")]
    statement = next(filter(None, (split_statement(wording)[1] for wording in wordings)), "")
    agency = clean(fields.text("003"))
    for number in (clean(number) for host in hosts for number in host.values("w")):
        code, _, bare = number.removeprefix("(").rpartition(")")
        if bare and (code in ("", agency, source) or not agency):
            return f"{source}:{trim(bare)}", statement
    return "", statement

"""What a record in RDF, JSON or XML says, before it is cleaned and checked. All those dialects share the rest."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ...ontology.dates import date_in_cell, gap, has_ambiguous_day, parse_edtf
from ...ontology.errors import UnusableRecordError
from ...ontology.identifiers import identifier_of_key
from ...ontology.records import (
    Authority,
    Deletion,
    Facts,
    Identifier,
    LifeDates,
    Name,
    OtherRecord,
    Span,
    Title,
    split_key,
)
from ...ontology.source_record import without_email
from ...ontology.sources import record_key
from ...ontology.viaf_links import ViafLinks
from .fields import UNCLEAR_DAY, Fields
from .values.codes import gender, languages
from .values.countries import countries
from .values.life import inferred_dates, life_dates, warn_of_date
from .values.links import outside_identifiers
from .values.names import other_forms
from .values.numbers import numbers_of, successor
from .values.relations import Identity, identity_of
from .values.text import clean, distinct, terms, timestamp
from .values.titles import distinct_titles

_LONGEST_NOTE = 2_000


@dataclass
class Description:
    kind: str  # `person`, or as `OtherRecord` names it
    number: str
    home: str = ""  # the code of the file whose number that is, if it is a known one
    changed: str = ""
    gone: bool = False
    successors: Sequence[str] = ()  # keys, as are the former ones
    former: Sequence[str] = ()
    names: Sequence[Name | None] = ()  # the heading first
    related: Sequence[Name | None] = ()
    dates: Sequence[LifeDates] = ()  # the surest first
    identifiers: Sequence[Identifier | None] = ()
    titles: Sequence[Title | None] = ()
    occupations: Sequence[str] = ()
    affiliations: Sequence[str] = ()
    places: Sequence[str] = ()
    subjects: Sequence[str] = ()
    countries: Sequence[str] = ()
    languages: Sequence[str] = ()
    notes: Sequence[str] = ()
    source_notes: Sequence[str] = ()  # which may give a year of birth
    genders: Sequence[str] = ()
    identity: Identity = ""
    undifferentiated: bool = False
    members: Sequence[str] = ()  # of a cluster that is known only by its links


def facts_of(said: Description, source: str) -> Facts:
    number, changed = clean(said.number, keep_escapes=True), timestamp(said.changed)
    if not said.home:
        number = split_key(record_key(source, number))[1]
    if said.members:
        return ViafLinks(
            source, number, said.kind, "", distinct(said.members), distinct(filter(None, said.identifiers))
        )
    if said.kind != "person" and not (said.gone and number):
        return OtherRecord(source, number, said.kind, changed)
    numbers = numbers_of(source, number, said.home, "", (), said.former)
    if said.gone:
        successors = distinct(successor([key], source, said.home) for key in said.successors if key)
        return Deletion(source, number, "person" if said.kind == "person" else "authority", successors, changed)
    heading, *others = [name for name in said.names if name and name.surname] or [None]
    if heading is None:
        raise UnusableRecordError("no name")
    variants, related = other_forms(heading, others), other_forms(heading, said.related)
    notes = distinct(without_email(clean(note[:_LONGEST_NOTE])) for note in said.notes)
    dates = life_dates(heading, said.dates)
    if not said.undifferentiated:
        dates = inferred_dates(dates, variants, (*notes, *said.source_notes))
    # A record's link to its own file is to itself or to a former number.
    own = identifier_of_key(f"{said.home}:{number}") if said.home else None
    outside = (each for each in said.identifiers if each and not (own and each.scheme == own.scheme))
    return Authority(
        source,
        number,
        heading,
        variants,
        related,
        dates,
        outside_identifiers((own, *outside), f"{source}:{number}"),
        numbers.other_keys,
        numbers.former_keys,
        distinct_titles(said.titles),
        occupations=terms([*said.occupations]),
        affiliations=terms([*said.affiliations]),
        places=terms([*said.places]),
        subjects=terms([*said.subjects]),
        countries=countries(said.countries),
        languages=languages(said.languages),
        notes=notes,
        gender=gender(said.genders),
        identity=identity_of(said.identity, heading, variants, related),
        undifferentiated=said.undifferentiated,
        changed=changed,
    )


def span_of(fields: Fields, *spellings: str) -> Span | None:
    """One date, by the first of its spellings that can be read."""
    for text in filter(None, spellings):
        if span := date_in_cell(text) or parse_edtf(text):
            if has_ambiguous_day(text):
                fields.warn(UNCLEAR_DAY, text)
            return span
    warn_of_date(fields, next(filter(None, spellings), ""))
    return None


def bounded(fields: Fields, earliest: str, latest: str) -> Span | None:
    """From `notBefore` and `notAfter`."""
    first, last = span_of(fields, earliest), span_of(fields, latest)
    return Span(first and first.earliest, last and last.latest) if first or last else None


def covering(spans: Iterable[Span | None]) -> Span | None:
    """One span for several statements of a date. Where they disagree, any of them may be right."""
    known = [span for span in spans if span]
    if not known:
        return None
    best = min(known, key=lambda span: ((span.latest or 9999) - (span.earliest or -9999), -span.day, -span.month))
    if not any(gap(best, span) for span in known):
        days = {(span.month, span.day) for span in known if span.day}
        return best if len(days) < 2 else Span(best.earliest, best.latest, best.approximate)
    years = [year for span in known for year in (span.earliest, span.latest) if year is not None]
    return Span(min(years), max(years), any(span.approximate for span in known))

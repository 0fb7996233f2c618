"""Two records side by side, with what agrees and what conflicts marked."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from ...linker.explanation import Explanation
from ...ontology.dates import gap, span_text
from ...ontology.enhanced import Element, EnhancedAuthority
from ...ontology.links import Link
from ...ontology.names import compare_names, fold
from ...ontology.records import Authority, Span
from ..web.service import graph
from . import merged_values
from .diagrams import Waterfall, waterfall
from .languages import N_, country_name, language_name
from .merged_values import MergedValue
from .person_summary import PersonSummary
from .wording import dates_phrase, identifier_label, span_phrase

Mark = Literal["", "agrees", "conflicts"]


class Cell(NamedTuple):
    text: str
    mark: Mark = ""


class ComparisonRow(NamedTuple):
    label: str
    left: list[Cell]
    right: list[Cell]

    @property
    def mark(self) -> Mark:
        marks = {cell.mark for cell in self.left + self.right}
        return "conflicts" if "conflicts" in marks else "agrees" if "agrees" in marks else ""


class Pair(NamedTuple):
    left: PersonSummary
    right: PersonSummary
    link: Link
    rows: list[ComparisonRow]
    weights: Waterfall
    behind: bool


def side_by_side(found: Explanation) -> Pair:
    """Lay out an explanation as a table of the two records, with a chart of its weights."""
    left, right = found.left, found.right
    rows = [row for row in _rows(left, right, found.link) if row.left or row.right]
    summaries = PersonSummary(found.clusters[0], [left]), PersonSummary(found.clusters[1], [right])
    return Pair(*summaries, found.link, rows, waterfall(found.link), found.behind)


def _rows(left: EnhancedAuthority, right: EnhancedAuthority, link: Link) -> list[ComparisonRow]:
    a, b = left.authority, right.authority
    both = left, right
    variants = ([name.undated for name in each.variants] for each in (a, b))
    languages = (
        [*(tally.value for tally in each.tallies(Element.LANGUAGE)), *each.authority.languages] for each in both
    )
    return [
        _headings(a, b, link),
        _texts(N_("Variants"), *variants, besides=(a.heading.undated, b.heading.undated)),
        _dates(N_("Born"), a.dates.born, b.dates.born, link, "birth"),
        _dates(N_("Died"), a.dates.died, b.dates.died, link, "death"),
        ComparisonRow(
            N_("Active"), *(_plain(dates_phrase(span_text(each.dates.active, period=True))) for each in (a, b))
        ),
        _identifiers(a, b),
        _held(N_("Titles"), merged_values.titles, both),
        _shared(N_("Co-authors"), [merged_values.coauthors(graph(), order) for order in (both, both[::-1])], both),
        _held(N_("Publishers"), merged_values.publishers, both),
        _held(N_("ISBNs"), merged_values.isbns, both),
        ComparisonRow(N_("Published"), *(_plain(PersonSummary(None, [each]).published) for each in both)),
        _texts(N_("Occupations"), a.occupations, b.occupations),
        _texts(N_("Affiliations"), a.affiliations, b.affiliations),
        _texts(N_("Places"), *([*each.places, *map(country_name, each.countries)] for each in (a, b))),
        _texts(N_("Subjects"), *([*each.authority.subjects, *_written(each, Element.SUBJECT)] for each in both)),
        _texts(N_("Series"), *(_written(each, Element.SERIES) for each in both)),
        _texts(N_("Classes"), *(_written(each, Element.SUBJECT_AREA) for each in both)),
        _texts(N_("Languages"), *(map(language_name, codes) for codes in languages)),
        _held(N_("Written about in"), merged_values.titles_about, both),
        _texts(N_("Related names"), *([name.undated for name in each.related] for each in (a, b))),
        ComparisonRow(N_("Notes"), *(_plain(*each.notes) for each in (a, b))),
    ]


def _plain(*texts: str) -> list[Cell]:
    return [Cell(text) for text in texts if text]


def _written(record: EnhancedAuthority, element: Element) -> list[str]:
    return [tally.text for tally in record.tallies(element)]


def _headings(a: Authority, b: Authority, link: Link) -> ComparisonRow:
    weighed = sum(line.weight for line in link.evidence if line.kind == "name")
    agreement = compare_names(a.heading, b.heading)
    # Unlike headings may still be one person's through a variant.
    by_variant = weighed >= 0 and any(compare_names(x, y).compatible for x in a.names[:20] for y in b.names[:20])
    mark: Mark = "agrees" if agreement.compatible else "" if by_variant or link.joined else "conflicts"
    return ComparisonRow(N_("Name"), [Cell(a.heading.undated, mark)], [Cell(b.heading.undated, mark)])


def _dates(label: str, ours: Span | None, theirs: Span | None, link: Link, kind: str) -> ComparisonRow:
    mark: Mark = ""
    if ours and theirs:
        days = [(a, b) for a, b in ((ours.month, theirs.month), (ours.day, theirs.day)) if a and b]
        if not gap(ours, theirs) and all(a == b for a, b in days):
            mark = "agrees"
        elif any(line.kind == kind and line.weight > 0 for line in link.evidence):
            pass  # near enough to speak for the link
        elif gap(ours, theirs) > 5 or not (ours.approximate or theirs.approximate):
            mark = "conflicts"
    return ComparisonRow(label, *([Cell(span_phrase(span), mark)] if span else [] for span in (ours, theirs)))


def _identifiers(a: Authority, b: Authority) -> ComparisonRow:
    def cells(own: Authority, other: Authority) -> list[Cell]:
        known = {(each.scheme, each.value) for each in other.identifiers}
        known |= {tuple(key.split(":", 1)) for key in (other.key, *other.former_keys, *other.other_keys)}
        agreed = {each.scheme for each in own.identifiers if (each.scheme, each.value) in known}
        disputed = {pair[0] for pair in known} - agreed - ({own.source} & {other.source})
        return [
            Cell(
                f"{identifier_label(each.scheme)} {each.value}",
                "agrees" if (each.scheme, each.value) in known else "conflicts" if each.scheme in disputed else "",
            )
            for each in own.identifiers
        ]

    return ComparisonRow(N_("Identifiers"), cells(a, b), cells(b, a))


def _texts(
    label: str, ours: Iterable[str], theirs: Iterable[str], *, besides: tuple[str, str] = ("", "")
) -> ComparisonRow:
    """`besides` has one more value of each record that the other's may equal."""
    left, right = ({fold(text) or text: text for text in texts} for texts in (ours, theirs))

    def cells(own: dict[str, str], other: set[str]) -> list[Cell]:
        keys = sorted(own, key=lambda key: (key not in other, key if key in other else ""))
        return [Cell(own[key], "agrees" if key in other else "") for key in keys]

    return ComparisonRow(label, cells(left, {*right, fold(besides[1])}), cells(right, {*left, fold(besides[0])}))


def _held(label: str, gather: merged_values.Gather, both: Sequence[EnhancedAuthority]) -> ComparisonRow:
    return _shared(label, [gather(both), gather(both[::-1])], both)


def _shared(label: str, spellings: Sequence[Sequence[MergedValue]], both: Sequence[EnhancedAuthority]) -> ComparisonRow:
    """A row with each record's values in its own spelling, and the shared ones in the same order on both sides."""
    order = {each.key: place for place, each in enumerate(spellings[0])}
    sides = (
        [
            Cell(each.text, "agrees" if each.shared else "")
            for each in sorted(held, key=lambda each: order.get(each.key, 0))
            if record.key in each.counts
        ]
        for held, record in zip(spellings, both, strict=True)
    )
    return ComparisonRow(label, *sides)

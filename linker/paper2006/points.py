"""The paper's matching points. It names their strengths but prints no numbers; these keep its order.

Strong and moderate points are whole numbers, and all the weak ones together are less than one. So a score's whole
part decides whether two records match, and its fraction can only break a tie.
"""

from collections.abc import Iterator
from functools import cached_property

from ...ontology.dates import dates_text, gap, span_text
from ...ontology.enhanced import TITLE_ELEMENTS, Element, EnhancedAuthority
from ...ontology.links import Evidence
from ...ontology.records import LifeDates, Name, Span
from .compatibility import MOST_YEARS_APART, Forms, NacoForm, fit, form_of, fullest_forms
from .trigrams import TrigramTexts

STRONG = 10
MODERATE = 4
WEAK = 0.1
THRESHOLD = 8

_STRENGTH = {STRONG: "strong", MODERATE: "moderate", WEAK: "weak"}
# Nearly everyone has these, so they say nothing of a person's work as `illustrator` or `composer` does.
_PLAIN_ROLES = frozenset({"aut", "cre", "ctb", "edt", "oth"})
_EQUAL_VALUES = (
    (Element.ISBN, "ISBN", STRONG),
    (Element.LCCN, "LCCN", STRONG),
    (Element.ISSN, "ISSN", MODERATE),
    (Element.NAME_SUBJECT, "name as subject", MODERATE),
    (Element.ROLE, "role", MODERATE),
    (Element.NAME_USAGE, "name usage", WEAK),
    (Element.LANGUAGE, "language", WEAK),
    (Element.COUNTRY, "country", WEAK),
    (Element.DECADE, "decade", WEAK),
    (Element.FORMAT, "format", WEAK),
)


class PreparedRecord:
    """An enhanced record, arranged for comparing it with many others."""

    def __init__(self, record: EnhancedAuthority) -> None:
        self.record = record
        self.forms: Forms = fullest_forms(record.authority)

    def values(self, element: Element) -> dict[str, str]:
        values = {tally.value: tally.text for tally in self.record.elements.get(element, ())}
        if element is Element.ROLE:
            return {role: text for role, text in values.items() if role not in _PLAIN_ROLES}
        return values

    @cached_property
    def titles(self) -> TrigramTexts:
        return TrigramTexts(self.record.tallies(*TITLE_ELEMENTS, Element.SUBJECT_USAGE))

    @cached_property
    def publishers(self) -> TrigramTexts:
        return TrigramTexts(self.record.tallies(Element.PUBLISHER))

    @cached_property
    def corporate_coauthors(self) -> TrigramTexts:
        return TrigramTexts(self.record.tallies(Element.CORPORATE_COAUTHOR))

    @cached_property
    def coauthors(self) -> Forms:
        coauthors: Forms = {}
        for tally in self.record.tallies(Element.COAUTHOR):
            surname, _, forenames = tally.text.partition(", ")
            form = form_of(Name(surname, forenames))
            if not any(fit(form, own) for own in self.forms.get(form.surname, ())):
                coauthors.setdefault(form.surname, []).append(form)
        return coauthors


def _point(kind: str, strength: float, left: str, right: str) -> Evidence:
    return Evidence(kind, strength, left, right, _STRENGTH[strength])


def _equal(kind: str, strength: float, left: dict[str, str], right: dict[str, str]) -> Evidence | None:
    shared = min(left.keys() & right.keys(), default=None)
    return None if shared is None else _point(kind, strength, left[shared], right[shared])


def _alike(kind: str, strength: int, left: TrigramTexts, right: TrigramTexts) -> Evidence | None:
    if not (likest := left.likest(right)):
        return None
    similarity, ours, theirs = likest
    note = _STRENGTH[strength] + (f"; trigram similarity {similarity:.2f}" if similarity < 1 else "")
    return Evidence(kind, round(strength * similarity), ours, theirs, note)


def _agree(left: Span | None, right: Span | None) -> bool:
    """Two years, or two choices between neighbouring years; centuries agree too easily to be a point."""
    if left is None or right is None or gap(left, right) > MOST_YEARS_APART:
        return False
    return all(span.earliest and span.latest and span.latest - span.earliest <= 1 for span in (left, right))


def _dates(left: LifeDates, right: LifeDates) -> Evidence | None:
    born, died = _agree(left.born, right.born), _agree(left.died, right.died)
    if born and died:
        return _point("life dates", STRONG, dates_text(left), dates_text(right))
    if born:
        return _point("birth", MODERATE, span_text(left.born), span_text(right.born))
    return _point("death", MODERATE, span_text(left.died), span_text(right.died)) if died else None


def _coauthor(left: Forms, right: Forms) -> Evidence | None:
    pairs: list[tuple[NacoForm, NacoForm]] = [
        (a, b) for surname in sorted(left.keys() & right.keys()) for a in left[surname] for b in right[surname]
    ]
    return next((_point("co-author", STRONG, a.text, b.text) for a, b in pairs if fit(a, b)), None)


def _areas(prepared: PreparedRecord, length: int) -> dict[str, str]:
    """Class numbers cut to their first characters, after the name of their scheme."""
    return {code[: code.find(":") + 1 + length]: code for code in prepared.values(Element.SUBJECT_AREA)}


def _all_points(left: PreparedRecord, right: PreparedRecord) -> Iterator[Evidence | None]:
    yield _dates(left.record.authority.dates, right.record.authority.dates)
    yield _alike("title", STRONG, left.titles, right.titles)
    yield _coauthor(left.coauthors, right.coauthors)
    yield _alike("corporate co-author", MODERATE, left.corporate_coauthors, right.corporate_coauthors)
    # A publisher's number and name are one fact, and so are a narrow and a broad subject area.
    numbers = left.values(Element.PUBLISHER_NUMBER), right.values(Element.PUBLISHER_NUMBER)
    yield _equal("publisher", MODERATE, *numbers) or _alike("publisher", MODERATE, left.publishers, right.publishers)
    yield _equal("subject area", MODERATE, _areas(left, 3), _areas(right, 3)) or _equal(
        "subject area", WEAK, _areas(left, 1), _areas(right, 1)
    )
    for element, kind, strength in _EQUAL_VALUES:
        yield _equal(kind, strength, left.values(element), right.values(element))


def matching_points(left: PreparedRecord, right: PreparedRecord) -> list[Evidence]:
    """One point for each element that matches, the strongest first."""
    return sorted(filter(None, _all_points(left, right)), key=lambda point: -point.weight)

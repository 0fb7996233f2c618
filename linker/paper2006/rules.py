"""Compatible names, enough matching points, and no rival: the paper's three conditions for a link."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from ...ontology.dates import dates_text
from ...ontology.enhanced import EnhancedAuthority
from ...ontology.links import Evidence, Finding, Verdict
from ...ontology.records import source_of
from ..core.grouping import Grouping, Obstacle
from ..core.profile import Candidate, Comparer, Comparison, Component, LinkOptions, Outcome, Rarity, Ruling
from .compatibility import conflict, date_conflict, fitting_forms
from .points import THRESHOLD, PreparedRecord, matching_points

Pair = tuple[str, str]


class Paper2006:
    """The 2006 profile. The paper has no rarity, identifiers or probable links, so no option changes its verdicts."""

    def __init__(self, options: LinkOptions) -> None:
        self.options = options

    def comparer(self) -> Comparer:
        by_key: dict[str, PreparedRecord] = {}

        def prepared(record: EnhancedAuthority) -> PreparedRecord:
            if record.key not in by_key:
                by_key[record.key] = PreparedRecord(record)
            return by_key[record.key]

        def compare(
            left: EnhancedAuthority, right: EnhancedAuthority, shared: Sequence[str], rarity: Rarity
        ) -> Comparison | None:
            ours, theirs = prepared(left), prepared(right)
            if not fitting_forms(ours.forms, theirs.forms):
                return None
            comparison = _compare(ours, theirs)
            namesakes = left.authority.heading.plain == right.authority.heading.plain
            return comparison if comparison.corroborated or namesakes else None

        return compare

    def contrast(
        self, left: EnhancedAuthority, right: EnhancedAuthority, shared: Sequence[str], rarity: Rarity
    ) -> Comparison:
        return _compare(PreparedRecord(left), PreparedRecord(right))

    def probability(self, score: float) -> float | None:
        return None

    def settle(self, component: Component) -> Outcome:
        records = component.records
        grouping = Grouping(component, lambda left, right: conflict(records[left], records[right]))
        refused: dict[Pair, Obstacle] = {}

        def standing() -> list[Candidate]:
            return [each for each in component.candidates if (each.left, each.right) not in refused]

        for each in component.candidates:
            if obstacle := _failure(each) or grouping.obstacle(each.left, each.right):
                refused[each.left, each.right] = obstacle
        refused |= _ambiguities(standing())
        for each in filter(_is_match, component.candidates):
            for key in (each.left, each.right):
                if records[key].undifferentiated:
                    reason = f"{key} is an undifferentiated name, which several persons share"
                    refused[each.left, each.right] = Obstacle(reason, Finding.UNDIFFERENTIATED)
        refused |= grouping.join_all((each.score, each.left, each.right) for each in standing())
        rulings = (_ruling(each, refused.get((each.left, each.right))) for each in component.candidates)
        return Outcome(grouping.groups(), tuple(rulings), grouping.links())


def _compare(left: PreparedRecord, right: PreparedRecord) -> Comparison:
    ours, theirs = left.record.authority, right.record.authority
    points = matching_points(left, right)
    corroborated = any(point.weight >= 1 for point in points)
    if not (forms := fitting_forms(left.forms, right.forms)):
        name = Evidence("name", 0, ours.heading.text, theirs.heading.text, "not compatible")
        return Comparison((name, *points), "the names are not compatible", corroborated)
    name = Evidence("name", 0, forms[0].text, forms[1].text, "compatible")
    if not (reason := date_conflict(ours.dates, theirs.dates)):
        return Comparison((name, *points), "", corroborated)
    dates = Evidence("life dates", 0, dates_text(ours.dates), dates_text(theirs.dates), "conflict")
    finding = Finding.DATE_CONFLICT if sum(point.weight for point in points) >= THRESHOLD else Finding.NONE
    return Comparison((name, dates, *points), reason, corroborated, finding)


def _failure(candidate: Candidate) -> Obstacle | None:
    if candidate.conflict:
        return Obstacle(candidate.conflict, candidate.finding)
    if candidate.score < THRESHOLD:
        return Obstacle(f"too few matching points: one strong or two moderate ones are needed (a score of {THRESHOLD})")
    return None


def _is_match(candidate: Candidate) -> bool:
    return _failure(candidate) is None


def _ambiguities(matches: Iterable[Candidate]) -> dict[Pair, Obstacle]:
    """A record that matches several in another file is linked to none, unless weak points break a tie."""
    rivals: dict[Pair, list[tuple[float, str]]] = defaultdict(list)
    for match in matches:
        score = round(match.score, 6)
        rivals[match.left, source_of(match.right)].append((score, match.right))
        rivals[match.right, source_of(match.left)].append((score, match.left))
    ambiguous: dict[Pair, Obstacle] = {}
    for (key, source), others in sorted(rivals.items()):
        if len(others) == 1:
            continue
        others.sort(reverse=True)
        reason = f"{key} matches {len(others)} records of {source}"
        if int(others[0][0]) == int(others[-1][0]) and others[0][0] > others[1][0]:
            reason += f", and weak points favour {others.pop(0)[1]}"
        for _, other in others:
            ambiguous[min(key, other), max(key, other)] = Obstacle(reason, Finding.AMBIGUOUS)
    return ambiguous


def _ruling(candidate: Candidate, obstacle: Obstacle | None) -> Ruling:
    if obstacle is None:
        return Ruling(candidate.left, candidate.right, Verdict.CONFIRMED, "compatible names and enough matching points")
    return Ruling(candidate.left, candidate.right, Verdict.REFUSED, obstacle.reason, finding=obstacle.finding)

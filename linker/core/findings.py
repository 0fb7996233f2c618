"""Lists for cataloguers to review: ambiguous matches, conflicts, duplicates and undifferentiated records."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from rapidfuzz import fuzz, process

from ...cypher.graph import PAGE, Graph, batched
from ...cypher.stored.clusters import all_clusters, clusters, links, placements
from ...cypher.stored.records import enhanced_authorities
from ...ontology.clusters import Cluster
from ...ontology.dates import dates_text
from ...ontology.enhanced import TITLE_ELEMENTS, Element, EnhancedAuthority
from ...ontology.links import Finding, Link, Verdict
from ...ontology.records import source_of
from ..explanation import contrast
from ..pipeline.candidates import Pair, candidate_pairs
from ..pipeline.comparisons import score_of
from .run import last_options

_SAME_TITLE = 90  # per cent alike


class FlaggedPair(NamedTuple):
    """Two records to review, and the link or near match between them."""

    left: EnhancedAuthority
    right: EnhancedAuthority
    link: Link


class UndifferentiatedTitle(NamedTuple):
    """A title of an undifferentiated record, and a namesake who has it too. Either may be lacking."""

    record: EnhancedAuthority
    title: str = ""
    namesake: EnhancedAuthority | None = None
    namesake_title: str = ""


def _in_their_clusters(graph: Graph, pairs: Iterable[Pair]) -> Iterator[tuple[FlaggedPair, Cluster, Cluster]]:
    for page in batched(pairs, PAGE // 4):
        placed = placements(graph, (key for pair in page for key in pair))
        found = clusters(graph, placed.values())
        members = {member.key: member for cluster in found.values() for member in cluster.members}
        published = {(link.left, link.right): link for cluster in found.values() for link in cluster.links}
        for left, right in page:
            yield (
                FlaggedPair(members[left], members[right], published[left, right]),
                found[placed[left]],
                found[placed[right]],
            )


def cases(graph: Graph, pairs: Iterable[Pair]) -> Iterator[FlaggedPair]:
    """The records and evidence of published links or near matches, in the order given."""
    return (case for case, _, _ in _in_their_clusters(graph, pairs))


def _pairs_with(graph: Graph, findings: Sequence[Finding]) -> list[Pair]:
    return [(link.left, link.right) for link in links(graph, findings=findings)]


def ambiguous(graph: Graph) -> Iterator[FlaggedPair]:
    """Matches that have rivals. Those that compete for one record stand together."""
    pairs = _pairs_with(graph, [Finding.AMBIGUOUS])
    matches = Counter(key for pair in pairs for key in pair)
    return cases(graph, sorted(pairs, key=lambda pair: max(pair, key=matches.__getitem__)))


def conflicts(graph: Graph) -> Iterator[FlaggedPair]:
    """Records that seem to be one person but disagree on a date or an identifier, the unlinked first."""
    found = links(graph, findings=[Finding.DATE_CONFLICT, Finding.IDENTIFIER_CONFLICT])
    return cases(graph, ((link.left, link.right) for link in sorted(found, key=lambda link: link.joined)))


def duplicates(graph: Graph) -> Iterator[FlaggedPair]:
    """List likely duplicates within one source, once each: they match, or a link to another source would join them."""
    pairs = _pairs_with(graph, [Finding.DUPLICATE])
    pairs.sort(key=lambda pair: source_of(pair[0]) != source_of(pair[1]))
    seen: set[Pair] = set()
    for case, ours, theirs in _in_their_clusters(graph, pairs):
        direct = case.left.authority.source == case.right.authority.source
        for pair in [(case.left, case.right)] if direct else product(ours.members, theirs.members):
            left, right = sorted(pair, key=lambda record: record.key)
            if left.authority.source == right.authority.source and (left.key, right.key) not in seen:
                seen.add((left.key, right.key))
                yield case if direct else FlaggedPair(left, right, _through(graph, left, right, case.link))


def _through(graph: Graph, left: EnhancedAuthority, right: EnhancedAuthority, bridge: Link) -> Link:
    """Make a link for two duplicates from their own evidence.

    The score of `bridge` is of no use, because their rivalry has lowered it.
    """
    evidence = contrast(graph, left, right).evidence
    reason = f"both match the same person in another file; linking {bridge.left} and {bridge.right} would join them"
    return Link(left.key, right.key, Verdict.REFUSED, score_of(evidence), bridge.method, evidence, reason=reason)


def undifferentiated(graph: Graph) -> Iterator[UndifferentiatedTitle]:
    """Every record that stands for several persons, with the titles by which it could be split."""
    options = last_options(graph)
    shared = (
        (member, cluster)
        for cluster in all_clusters(graph)
        for member in cluster.members
        if member.authority.undifferentiated
    )
    for page in batched(shared, PAGE):
        candidates: dict[str, set[str]] = defaultdict(set)
        for left, right in candidate_pairs(graph, [member.key for member, _ in page], options):
            candidates[left].add(right)
            candidates[right].add(left)
        for member, cluster in page:
            others = enhanced_authorities(graph, candidates[member.key])
            namesakes = [others[key] for key in sorted(others) if not others[key].authority.undifferentiated]
            matched = {key for link in cluster.links if link.finding for key in (link.left, link.right)}
            yield from _clues(member, namesakes, matched)


def _titles(record: EnhancedAuthority) -> dict[str, str]:
    """As written, by NACO form."""
    return {tally.value: tally.text for tally in record.tallies(*TITLE_ELEMENTS, Element.SUBJECT_USAGE)}


def summary(record: EnhancedAuthority, beside: EnhancedAuthority) -> str:
    """Summarise a record in one line for a reviewer. Values that the record `beside` has too come first."""

    def few(*elements: Element) -> list[str]:
        theirs = {tally.value for tally in beside.tallies(*elements)}
        ordered = sorted(record.tallies(*elements), key=lambda tally: tally.value not in theirs)
        return list(dict.fromkeys(tally.text for tally in ordered))

    authority = record.authority
    years = dict.fromkeys(str(year) for year in (record.first_published, record.last_published) if year)
    facts = {
        "dates": [dates_text(authority.dates)],
        "also": [name.plain for name in authority.variants],
        "work": [*authority.occupations, *authority.affiliations, *authority.subjects],
        "notes": [note[:200] for note in authority.notes],
        "titles": few(*TITLE_ELEMENTS),
        "published": ["–".join(years)],
        "with": few(Element.COAUTHOR),
        "publishers": few(Element.PUBLISHER),
        "subjects": few(Element.SUBJECT),
    }
    return " | ".join(f"{name}: {'; '.join(values[:4])}" for name, values in facts.items() if any(values))


def _clues(
    record: EnhancedAuthority, namesakes: Sequence[EnhancedAuthority], matched: set[str]
) -> list[UndifferentiatedTitle]:
    ours = _titles(record)
    clues: list[UndifferentiatedTitle] = []
    for namesake in namesakes:
        theirs = _titles(namesake)
        found = [
            UndifferentiatedTitle(record, title, namesake, theirs[likest[0]])
            for value, title in ours.items()
            if (likest := process.extractOne(value, list(theirs), scorer=fuzz.ratio, score_cutoff=_SAME_TITLE))
        ]
        clues += found or ([UndifferentiatedTitle(record, "", namesake)] if namesake.key in matched else [])
    claimed = {clue.title for clue in clues}
    return clues + [UndifferentiatedTitle(record, title) for title in ours.values() if title not in claimed] or [
        UndifferentiatedTitle(record)
    ]

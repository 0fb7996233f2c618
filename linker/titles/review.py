"""The title links and drafts that wait for a cataloguer."""

from collections import Counter
from typing import NamedTuple

from ...cypher.graph import PAGE, Graph, batched
from ...cypher.store import Store
from ...cypher.stored.title_links import Doubt, doubts
from ...ontology.records import Name
from ...ontology.title_links import NO_FIELD, Draft, Process, Status
from .decisions import Decided, all_title_decisions, final_decision, in_force
from .results import Attribution, links_with_decisions
from .stored_numbers import ownerships


class TitleQueue(NamedTuple):
    total: int
    cases: list[Attribution]


class DraftQueue(NamedTuple):
    total: int
    drafts: list[Draft]


def title_queue(
    store: Store, graph: Graph, offset: int = 0, limit: int = 20, *, process: Process | None = None
) -> TitleQueue:
    """A page of the doubtful links, the likeliest first."""
    waiting = waiting_names(store, graph, process)
    page = waiting[offset : offset + limit]
    cases = _open(graph, in_force(all_title_decisions(store)), [doubt.title for doubt in page])
    return TitleQueue(len(waiting), [cases[doubt[:3]] for doubt in page if doubt[:3] in cases])


def waiting_names(store: Store, graph: Graph, process: Process | None = None) -> list[Doubt]:
    """A short entry for each link that waits for review, the likeliest first."""
    decided = in_force(all_title_decisions(store))
    waiting = [each for each in doubts(graph) if process in (None, each.process) and not _is_settled(each, decided)]
    # Only titles with a decision or with several proposed names can have left the queue since the last run, so only
    # their records are read.
    proposed = Counter(doubt.title for doubt in waiting if doubt.position == NO_FIELD)
    unsure = {doubt.title for doubt in waiting if doubt.title in decided or proposed[doubt.title] > 1}
    still = {place for page in batched(unsure, PAGE) for place in _open(graph, decided, page)}
    waiting = [doubt for doubt in waiting if doubt.title not in unsure or doubt[:3] in still]
    return sorted(waiting, key=lambda doubt: (-doubt.score, doubt[:3]))


def _is_settled(doubt: Doubt, decided: Decided) -> bool:
    """Whether the entry is only the placeholder for a decision that is still in force."""
    if doubt.method != "decision":
        return False
    return final_decision(decided.get(doubt.title, ()), doubt.position, Name(doubt.name))[0] is not None


def _open(graph: Graph, decided: Decided, titles: list[str]) -> dict[tuple[str, int, str], Attribution]:
    return {
        (link.title, link.position, link.name.plain): Attribution(record, link)
        for record, links in links_with_decisions(graph, decided, titles).values()
        for link in links
        if link.status is Status.REVIEW
    }


def draft_numbers(store: Store, graph: Graph) -> list[str]:
    """The keys of the drafts that nobody has dismissed, those with most titles first."""
    dismissed = in_force(all_title_decisions(store))
    ranked = sorted((-titles, key) for key, titles in graph.read("drafted_numbers") if key not in dismissed)
    return [key for _, key in ranked]


def drafts_of(graph: Graph, keys: list[str]) -> list[Draft]:
    """The drafts for these ORCID keys, in their order."""
    found = ownerships(graph, keys)
    return [draft for key in keys if key in found and (draft := found[key].draft)]


def draft_queue(store: Store, graph: Graph, offset: int = 0, limit: int = 20) -> DraftQueue:
    """A page of the drafts that nobody has dismissed."""
    keys = draft_numbers(store, graph)
    return DraftQueue(len(keys), drafts_of(graph, keys[offset : offset + limit]))

"""What `titles write` puts into each title record: the links made and moved, or their counterparts in another file."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from msgspec.structs import replace

from ...cypher.graph import LARGE_PAGE, PAGE, Graph, batched
from ...cypher.state import LoadState, read_state
from ...cypher.store import Store
from ...cypher.stored.clusters import placements
from ...cypher.stored.records import authorities, source_records
from ...ontology.records import Authority, Mention, TitleRecord, source_of
from ...ontology.references import cited
from ...ontology.source_record import SourceRecord
from ...ontology.sources import Sources
from ...ontology.title_links import FieldUpdate, Status, TitleLink
from ...ontology.value import now
from ..core.citations import Citations
from .decisions import all_title_decisions, in_force
from .persons import cluster_members
from .results import JudgedTitle, links_with_decisions


class OutgoingRecord(NamedTuple):
    """A title record as it was loaded, and the links to write into it."""

    key: str
    record: SourceRecord
    entries: list[FieldUpdate]
    untranslated: int  # linked names whose person has no single record in the other file


class _PendingLink(NamedTuple):
    """A link to write, before its authority has been looked up."""

    mention: Mention
    references: list[str]
    link: TitleLink | None  # none for a link of the library's own


def outgoing_records(store: Store, graph: Graph, source: str = "", to: str = "") -> Iterator[OutgoingRecord]:
    """Every live title record with its links to write, in the order of loading.

    With `to`, each link is translated to the same person's record in that source, where the cluster has exactly one.
    """
    decided, time = in_force(all_title_decisions(store)), now()
    for start in range(0, read_state(graph, LoadState).serial, LARGE_PAGE):
        rows = sorted(graph.read("title_order", after=start, until=start + LARGE_PAGE, source=source), key=tuple)
        for page in batched((row[1] for row in rows), PAGE):
            judged, records = links_with_decisions(graph, decided, page), source_records(graph, "title", page)
            pending_links = {key: list(_pending_links(judged[key], store.settings.sources, bool(to))) for key in page}
            references = {
                reference for some in pending_links.values() for pending in some for reference in pending.references
            }
            citations = Citations(graph, references=references)
            meant = {reference: key for reference in references if (key := citations.resolve(reference))}
            others = _counterparts(graph, set(meant.values()) if to else set(), to)
            targets = {others.get(key, key) for key in meant.values()}
            facts, issued = authorities(graph, targets), source_records(graph, "authority", targets)
            for key in page:
                entries: list[FieldUpdate] = []
                untranslated = 0
                for pending in pending_links[key]:
                    own = next(filter(None, map(meant.get, pending.references)), "")
                    target = others.get(own, own)
                    untranslated += bool(to and own and source_of(target) != to)
                    found = facts.get(target)
                    if entry := _entry(pending, found if isinstance(found, Authority) else None, own, to, time):
                        entries.append(replace(entry, record=issued.get(target)))
                yield OutgoingRecord(key, records[key], entries, untranslated)


def _pending_links(judged: JudgedTitle, sources: Sources, translating: bool) -> Iterator[_PendingLink]:
    record, links = judged
    made = [link for link in links if link.made]
    for link in sorted(made, key=lambda link: not (link.proposed and link.proposed.entry == "main")):
        yield _PendingLink(
            link.proposed or record.mentions[link.position], [link.authority] if link.authority else [], link
        )
    if translating:
        # A link that a cataloguer has called wrong is not carried into another file.
        settled = {link.position for link in links if link.made or link.status is Status.REFUSED}
        yield from (pending for place, pending in _own_links(record, sources) if place not in settled)


def _own_links(record: TitleRecord, sources: Sources) -> Iterator[tuple[int, _PendingLink]]:
    for position, mention in enumerate(record.mentions):
        if mention.name.links or sources.get(record.source).unique_headings:
            yield position, _PendingLink(mention, cited(record.source, mention), None)


def _counterparts(graph: Graph, keys: set[str], to: str) -> Mapping[str, str]:
    """For each authority, the one current record of source `to` in its cluster, if there is exactly one."""
    placed = placements(graph, (key for key in keys if source_of(key) != to))
    members = cluster_members(graph, placed.values())
    found = {
        key: [each for each in members[number] if source_of(each) == to]
        for key, number in placed.items()
        if key in members[number]
    }
    current = Citations(graph, records=(each for some in found.values() for each in some)).is_current
    return {key: live[0] for key, some in found.items() if len(live := list(filter(current, some))) == 1}


def _entry(pending: _PendingLink, authority: Authority | None, own: str, to: str, time: str) -> FieldUpdate | None:
    link = pending.link
    if link is None:
        translated = authority and authority.key != own
        return FieldUpdate(pending.mention, authority, "cluster", None, time, renamed=True) if translated else None
    if authority is None and not link.proposed:
        return None  # deleted since the last run
    moved = link.status is Status.MOVED
    renamed = moved or bool(authority and authority.source == to)
    return FieldUpdate(
        pending.mention,
        authority,
        link.method,
        link.score,
        link.date,
        bool(link.proposed),
        renamed,
        moved,
        not link.decision,
    )

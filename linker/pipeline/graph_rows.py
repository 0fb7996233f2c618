"""Turning authorities and their titles into enhanced records and rows for the graph. This runs in the workers."""

from collections import Counter
from dataclasses import dataclass
from typing import cast

import msgspec
from msgspec.structs import replace

from ...cypher.bookkeeping import TERM
from ...cypher.columns import Columnar, columnar, totals, with_constant
from ...cypher.model import AFFILIATION, COAUTHOR, CONTRIBUTED_TO, HAS, NAMED, SUBJECT_OF, TITLE_HAS, WROTE_WITH
from ...cypher.stored.records import decode_authority, decode_enhanced, decode_title
from ...cypher.tables import Edges, Row
from ...ontology.enhanced import EnhancedAuthority
from ...ontology.records import Authority, TitleRecord, source_of
from ...ontology.references import LONGEST_KEY
from ...ontology.title_links import TitleLink
from ..core.credits import Credits
from ..core.enhancement import MOST_COAUTHORS, Contribution, TitleValues, is_written_back, listed_titles, merge
from ..kinds.person.neighbours import Neighbour, name_keys, neighbours_in, terms
from ..kinds.person.traits import text_key

# The edges that start at an authority, and those that start at a title.
AUTHORITY_EDGES = (NAMED, CONTRIBUTED_TO, SUBJECT_OF, *HAS.values())
TITLE_EDGES = tuple(TITLE_HAS.values())

_encode = msgspec.json.encode


@dataclass(frozen=True)
class RowsTask:
    """The input of `graph_rows`. Records are passed as their stored JSON."""

    keys: list[str]  # of authorities; one that `authorities` lacks is no longer current
    authorities: dict[str, str]
    credits: Credits  # by the libraries' own links
    title_links: dict[str, list[TitleLink]]  # for an authority: those made to it, or moved away from it
    titles: dict[str, str]
    new_titles: list[str]  # those whose own edges this task makes
    before: dict[str, bytes]  # the enhanced records that are published, unless all is made afresh
    afresh: bool  # the counts start from nothing


@dataclass(frozen=True)
class GraphRows:
    """The output of `graph_rows`. Tables are named by their ids, since it may come from another process."""

    new_titles: list[str]
    enhanced: dict[str, bytes]  # those that differ from before; empty text for a record that is no longer current
    edges: dict[str, Columnar]
    labels: dict[str, Columnar]  # for each table of neighbours: `key`, `label` and the number of its `uses`
    terms: Columnar  # by how much each count changes
    relinked: set[str]  # those of them that differ only in title links, which are no evidence
    known: list[str]  # the authorities that were enhanced before, and so may have edges
    tracing: list[str]  # the authorities that have see-also tracings
    sources: Counter[str]  # by how much the number of current authorities changes


def graph_rows(task: RowsTask) -> GraphRows:
    """Enhance the task's authorities, and make the edges that start at them and at the new titles."""
    rows = _Rows(task)
    for key in task.new_titles:
        rows.add_title(key)
    for key in task.keys:
        rows.add_authority(key)
    return rows.result()


class _Title(TitleValues):
    """A title record's values, with its neighbours and the authorities that it cites."""

    __slots__ = ("cited", "neighbours")

    def __init__(self, record: TitleRecord) -> None:
        super().__init__(record)
        self.neighbours = neighbours_in(self.common)
        # The records that the contributors' fields cite.
        self.cited: set[str] = set()
        if 1 < len(self.names) <= MOST_COAUTHORS and not record.name_title:
            names = zip(self.names, record.mentions, strict=True)
            self.cited = {name.detail for name, mention in names if name.detail and mention.entry != "subject"}


class _Rows:
    def __init__(self, task: RowsTask) -> None:
        self._task = task
        self._titles: dict[str, _Title] = {}
        self._enhanced: dict[str, bytes] = {}
        # An edge to a neighbour has one more value at its end: the neighbour's form as written.
        self._edges: dict[Edges, list[Row]] = {table: [] for table in (*AUTHORITY_EDGES, *TITLE_EDGES, WROTE_WITH)}
        self._has = {label: self._edges[table] for label, table in HAS.items()}
        self._title_has = {label: self._edges[table] for label, table in TITLE_HAS.items()}
        self._terms: list[Row] = []
        self._relinked: set[str] = set()
        self._tracing: list[str] = []
        self._sources: Counter[str] = Counter()

    def _title(self, key: str) -> _Title:
        if (title := self._titles.get(key)) is None:
            title = self._titles[key] = _Title(cast(TitleRecord, decode_title(self._task.titles[key])))
        return title

    def add_title(self, key: str) -> None:
        title = self._title(key)
        for label, neighbour, written in title.neighbours:
            if label is not AFFILIATION:
                self._title_has[label].append((key, neighbour, written))
        names = {
            text_key(each.name.plain): each.name.plain for each in title.record.mentions if each.entry != "subject"
        }
        self._title_has[COAUTHOR] += [(key, neighbour, written) for neighbour, written in names.items() if neighbour]

    def add_authority(self, key: str) -> None:
        task = self._task
        enhanced: EnhancedAuthority | None = None
        if key in task.authorities:
            authority = cast(Authority, decode_authority(task.authorities[key]))
            credited = sorted(task.credits.get(key, {}).items())
            contributions = [self._title(title).given_to(sorted(positions)) for title, positions in credited]
            evidence = [each for each in contributions if each.is_evidence]
            enhanced = merge(authority, evidence)
            self._add_edges(key, authority, evidence)
            origins: dict[str, str] = {}
            if key in task.title_links or len(evidence) < len(contributions):
                contributions, origins = self._with_title_links(key)
                enhanced = replace(merge(authority, contributions), as_catalogued=enhanced)
            for each in contributions:
                if not each.title.record.name_title:
                    self._add_contribution(key, each, origins.get(each.title.key))
            if authority.related:
                self._tracing.append(key)
        text, before = _encode(enhanced) if enhanced else b"", task.before.get(key, b"")
        if text != before or task.afresh:
            self._enhanced[key] = text
            new, old = enhanced and enhanced.evidence, decode_enhanced(before).evidence if before else None
            if new and old and _encode(new) == _encode(old):
                self._relinked.add(key)
            self._sources[source_of(key)] += (new is not None) - (old is not None)
            for record, amount in (new, 1), (old, -1):
                if record:
                    self._terms += [(term[:LONGEST_KEY], amount) for term in terms(record)]

    def _add_edges(self, key: str, authority: Authority, contributions: list[Contribution]) -> None:
        self._edges[NAMED] += [(key, name, seeks) for name, seeks in name_keys(authority).items()]
        given: list[Neighbour] = []
        coauthors: set[str] = set()
        if authority.titles or authority.affiliations:
            bodies = {text_key(each): each for each in authority.affiliations}
            given += neighbours_in(listed_titles(authority))
            given += [(AFFILIATION, body, written) for body, written in bodies.items() if body]
        for each in contributions:
            title = cast(_Title, each.title)
            if each.common:
                given += title.neighbours
            given += neighbours_in(each.personal)
            if key in title.cited:
                coauthors |= title.cited
        if len(contributions) == 1 and not (authority.titles or authority.affiliations):
            for label, neighbour, written in given:
                self._has[label].append((key, neighbour, 1, written))
        else:
            forms = {each[:2]: each[2] for each in given}
            for (label, neighbour), count in Counter([each[:2] for each in given]).items():
                self._has[label].append((key, neighbour, count, forms[label, neighbour]))
        self._edges[WROTE_WITH] += [(key, other) for other in coauthors if other != key]

    def _with_title_links(self, key: str) -> tuple[list[Contribution], dict[str, str]]:
        """An authority's titles as they are published, and who linked those that no library did."""
        positions = {title: set(places) for title, places in self._task.credits.get(key, {}).items()}
        links = self._task.title_links.get(key, [])
        for link in links:
            if link.former == key:
                positions.get(link.title, set()).discard(link.position)
        origins: dict[str, str] = {}
        extended: dict[str, TitleValues] = {}
        for link in (each for each in links if each.authority == key):
            if not positions.get(link.title):
                origins[link.title] = "cataloguer" if link.decision else "machine"
            position = link.position
            if link.proposed:
                record = self._title(link.title).record
                position = len(record.mentions)
                extended[link.title] = TitleValues(replace(record, mentions=(*record.mentions, link.proposed)))
            positions.setdefault(link.title, set()).add(position)
        contributions = [
            (extended.get(title) or self._title(title)).given_to(sorted(places))
            for title, places in sorted(positions.items())
            if places
        ]
        return contributions, origins

    def _add_contribution(self, key: str, contribution: Contribution, origin: str | None) -> None:
        title, mentions = contribution.title.key, contribution.mentions
        origin = origin or ("machine" if all(map(is_written_back, mentions)) else "library")
        credited = [mention for mention in mentions if mention.entry != "subject"]
        if credited:
            roles = ",".join(dict.fromkeys([role for mention in credited for role in mention.roles]))
            self._edges[CONTRIBUTED_TO].append((key, title, origin, roles or None))
        if len(credited) < len(mentions):
            self._edges[SUBJECT_OF].append((key, title, origin))

    def result(self) -> GraphRows:
        edges: dict[str, Columnar] = {}
        uses: dict[str, list[Columnar]] = {}
        for table, rows in self._edges.items():
            if "label" not in table.end.columns:
                edges[table.id] = columnar(table.columns, rows)
                continue
            whole = columnar({**table.columns, "label": str}, rows)
            edges[table.id] = whole.drop_columns("label")
            used = whole.select(["end_key", "label"]).rename_columns(["key", "label"])
            uses.setdefault(table.end.id, []).append(with_constant(used, "uses", 1))
        task = self._task
        return GraphRows(
            task.new_titles,
            self._enhanced,
            edges,
            {table: totals(parts, ("key", "label")) for table, parts in uses.items()},
            totals([columnar(TERM.columns, self._terms)]),
            self._relinked,
            list(task.before),
            self._tracing,
            self._sources,
        )

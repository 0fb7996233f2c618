"""The options, the stored state and the context that the steps of `titles link` share."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from ...cypher.bookkeeping import MATCH_KEY
from ...cypher.changes import Changes
from ...cypher.columns import with_constant
from ...cypher.graph import LARGE_PAGE, Graph, Writer, batched
from ...cypher.store import Store
from ...cypher.stored.records import texts
from ...ontology.records import source_of
from ...ontology.references import cited
from ...ontology.value import Value
from ...workers.pool import Workers
from ..core.citations import Citations
from ..core.run import Progress
from .decisions import Decided
from .features import decode_index_entry, title_features
from .persons import cluster_mates


class TitleOptions(Value, frozen=True):
    accept_probable: bool = False


class SourceRun(Value, frozen=True):
    """The last run for one source's titles."""

    options: TitleOptions = TitleOptions()
    round: int = 0
    rules: str = ""
    preferred: tuple[str, ...] = ()  # the sources of authorities, in the order in which its titles should cite them
    counted: int = 0  # `changes` when all its names were last judged
    size: int = 0  # the number of records at that time


class TitlesState(Value, frozen=True):
    """How far each step has got. Each has its own field, because on Neo4j each step is committed separately.

    `serial`, `outside`, `events` and `decided` are the last load serial, outside serial, cluster event and decision
    that are indexed. `round` counts the updates of the index. `bundled` and `numbered` are the last rounds for which
    works have been grouped and the owners of numbers found.
    """

    serial: int = 0
    outside: int = 0
    events: int = 0
    decided: int = 0
    round: int = 0
    bundled: int = 0
    numbered: int = 0
    rules: str = ""
    sources: tuple[str, ...] = ()  # those that have ever had authority records
    changes: int = 0  # how many records have ever changed the value counts
    runs: dict[str, SourceRun] = {}  # noqa: RUF012 (msgspec copies the default)


@dataclass(frozen=True)
class TitleRun:
    store: Store
    graph: Writer
    workers: Workers
    progress: Progress
    time: str
    decided: Decided


class ChangedKeys:
    """Collects the match keys that one step affects. `put` marks each once with the round, for later steps to find."""

    def __init__(self, run: TitleRun, changes: Changes, round_: int) -> None:
        self._run, self._changes, self._round = run, changes, round_
        self._spool = changes.spool({"key": str})

    def add(self, keys: Iterable[str]) -> None:
        self._spool.add((key,) for key in keys if key)

    def add_authorities(self, keys: Iterable[str]) -> None:
        """Add the names and numbers of these authorities, and of the other records in their clusters."""
        graph = self._run.graph
        for batch in batched(keys, LARGE_PAGE // 4):
            mates = {mate for members in cluster_mates(graph, batch).values() for mate in members}
            self.add(
                match_key
                for text in texts(graph, "index_entry", mates).values()
                for match_key in decode_index_entry(text).clues
            )

    def add_titles(self, keys: Iterable[str]) -> None:
        """Add the names in these title records, and those of the linked authorities, for whom they are evidence."""
        for batch in batched(keys, LARGE_PAGE // 10):
            references: set[str] = set()
            for key, features in title_features(self._run.graph, batch).items():
                self.add(features.names)
                source = source_of(key)
                by_heading = self._run.store.settings.sources.get(source).unique_headings
                linked = (mention for mention in features.mentions if mention.name.links or by_heading)
                references.update(reference for mention in linked for reference in cited(source, mention))
            self.add_authorities(
                set(filter(None, map(Citations(self._run.graph, references=references).resolve, references)))
            )

    def put(self) -> None:
        for keys in self._changes.totals(self._spool):
            self._changes.put(MATCH_KEY, with_constant(keys.select(["key"]), "round", self._round))


def by_match_key(graph: Graph, query: str, match_keys: Iterable[str]) -> dict[str, list[str]]:
    """Run a query for each match key, and return the sorted keys that it finds under each."""
    found: dict[str, list[str]] = defaultdict(list)
    for match_key, key, *_ in sorted(graph.each(query, list(set(match_keys))), key=tuple):
        found[match_key].append(key)
    return found

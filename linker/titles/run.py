"""What the steps of one run of `titles link` share."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from ...cypher.bookkeeping import CLUE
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
from .persons import cluster_mates
from .sketches import decode_filing, sketches


class TitleOptions(Value, frozen=True):
    accept_probable: bool = False


class SourceRun(Value, frozen=True):
    """The last run for one source's titles."""

    options: TitleOptions = TitleOptions()
    round: int = 0
    rules: str = ""
    preferred: tuple[str, ...] = ()  # the sources of authorities, in the order in which its titles should cite them
    counted: int = 0  # `changes` when all its names were last judged
    size: int = 0  # and the number of records then


class TitlesState(Value, frozen=True):
    """Each step has its own mark, since on Neo4j each lasts by itself."""

    serial: int = 0
    outside: int = 0
    events: int = 0
    decided: int = 0
    round: int = 0
    bundled: int = 0
    numbered: int = 0
    rules: str = ""
    sources: tuple[str, ...] = ()  # that have had authorities
    changes: int = 0  # records that have ever changed the tallies
    runs: dict[str, SourceRun] = {}  # noqa: RUF012 (msgspec copies the default)


@dataclass(frozen=True)
class Run:
    store: Store
    graph: Writer
    workers: Workers
    progress: Progress
    time: str
    decided: Decided


class Stamps:
    """The clues that one step touches. They are put once each, at its end."""

    def __init__(self, run: Run, changes: Changes, round_: int) -> None:
        self._run, self._changes, self._round = run, changes, round_
        self._spool = changes.spool({"key": str})

    def clues(self, keys: Iterable[str]) -> None:
        self._spool.add((key,) for key in keys if key)

    def authorities(self, keys: Iterable[str]) -> None:
        """All names and numbers of these authorities, and of the other records in their clusters."""
        graph = self._run.graph
        for sweep in batched(keys, LARGE_PAGE // 4):
            mates = {mate for members in cluster_mates(graph, sweep).values() for mate in members}
            self.clues(clue for text in texts(graph, "filing", mates).values() for clue in decode_filing(text).clues)

    def titles(self, keys: Iterable[str]) -> None:
        """The names in these title records, and those of the authorities whom they are evidence for."""
        for sweep in batched(keys, LARGE_PAGE // 10):
            references: set[str] = set()
            for key, sketch in sketches(self._run.graph, sweep).items():
                self.clues(sketch.names)
                source = source_of(key)
                by_heading = self._run.store.settings.sources.get(source).unique_headings
                linked = (mention for mention in sketch.mentions if mention.name.links or by_heading)
                references.update(reference for mention in linked for reference in cited(source, mention))
            self.authorities(
                set(filter(None, map(Citations(self._run.graph, references=references).resolve, references)))
            )

    def put(self) -> None:
        for keys in self._changes.totals(self._spool):
            self._changes.put(CLUE, with_constant(keys.select(["key"]), "round", self._round))


def by_clue(graph: Graph, query: str, clues: Iterable[str]) -> dict[str, list[str]]:
    """The keys that a query finds under each clue, in order."""
    found: dict[str, list[str]] = defaultdict(list)
    for clue, key, *_ in sorted(graph.each(query, list(set(clues))), key=tuple):
        found[clue].append(key)
    return found

"""What the steps of one run of the linker share."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache

from ...cypher.graph import Graph, Writer
from ...cypher.state import LoadState, read_state
from ...cypher.store import Store
from ...ontology.errors import OnomastError
from ...ontology.links import Decision
from ...ontology.value import Value
from ...workers.pool import Workers
from ..pipeline.enhanced_records import EnhancedRecords
from .profile import LinkOptions, Profile

Progress = Callable[[str, int, int], None]  # the step, how much of it is done, and of how much


class SourceCounts(Value, frozen=True):
    """The sizes of the sources, and how far they overlap."""

    sources: dict[str, int] = {}  # noqa: RUF012 (msgspec copies the default)
    shared: dict[str, dict[str, int]] = {}  # noqa: RUF012 (records of one source with a name that another has)
    drift: int = 0  # no count in `shared` is further off than this


class LinkState(Value, frozen=True):
    serial: int = 0  # loads up to here are linked
    decided: int = 0  # and so many entries of the journal
    titles_decided: int = 0  # and of the journal of title decisions
    decisions: tuple[Decision, ...] = ()  # those in force, between the records that they now mean
    options: LinkOptions = LinkOptions()
    rules: str = ""  # what else the enhanced records depend on
    census: SourceCounts = SourceCounts()
    authorities: int = 0
    clusters: int = 0  # live ones
    unfinished: bool = False  # only on Neo4j, where each step lasts by itself: the next run looks at everything
    time: str = ""


@dataclass(frozen=True)
class ReadingRun:
    """Enough for a step that only reads, which can therefore also be tried out beside a writer."""

    store: Store
    graph: Graph
    workers: Workers
    options: LinkOptions
    full: bool
    progress: Progress
    time: str
    enhanced: EnhancedRecords = field(default_factory=EnhancedRecords)


@dataclass(frozen=True)
class Run(ReadingRun):
    graph: Writer


def has_unlinked_load(graph: Graph) -> bool:
    return read_state(graph, LinkState).serial != read_state(graph, LoadState).serial


def last_options(graph: Graph) -> LinkOptions:
    return read_state(graph, LinkState).options


@lru_cache(maxsize=2)
def profile_for(options: LinkOptions) -> Profile:
    if options.profile == "2006":
        from ..paper2006 import Paper2006

        return Paper2006(options)
    if options.profile != "default":
        raise OnomastError(f"There is no profile {options.profile!r}. Choose default or 2006.")
    from ..kinds.person import Model

    return Model(options)

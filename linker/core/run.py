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
    """Where the last `link` left off. The names of this class and of its fields are stored, and must not change."""

    serial: int = 0  # loads up to here are linked
    decided: int = 0  # how many decisions on pairs have been applied
    titles_decided: int = 0  # how many decisions on titles have been applied
    decisions: tuple[Decision, ...] = ()  # those in force, between the records that they now mean
    options: LinkOptions = LinkOptions()
    rules: str = ""  # the fingerprint of the code and settings; a change forces a full run
    census: SourceCounts = SourceCounts()
    authorities: int = 0
    clusters: int = 0  # live ones
    unfinished: bool = False  # only on Neo4j, where each step is committed separately: the next run looks at everything
    time: str = ""


@dataclass(frozen=True)
class ReadingRun:
    """The context of a step that only reads. Previews use it, since it needs no write lock."""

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
    """The context of a step that writes."""

    graph: Writer


def has_unlinked_load(graph: Graph) -> bool:
    return read_state(graph, LinkState).serial != read_state(graph, LoadState).serial


def last_options(graph: Graph) -> LinkOptions:
    return read_state(graph, LinkState).options


@lru_cache(maxsize=2)
def profile_for(options: LinkOptions) -> Profile:
    """Return the matching rules that the options name."""
    if options.profile == "2006":
        from ..paper2006 import Paper2006

        return Paper2006(options)
    if options.profile != "default":
        raise OnomastError(f"There is no profile {options.profile!r}. Choose default or 2006.")
    from ..kinds.person import Model

    return Model(options)

"""Store ORCID records or Crossref papers. One that is read again replaces the earlier version."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Literal

from ...cypher.bookkeeping import OUTSIDE, STATE
from ...cypher.graph import PAGE, Writer, batched
from ...cypher.state import read_state, state_row
from ...cypher.store import Store
from ...cypher.stored.outside import OutsideState
from ...cypher.stored.records import texts
from ...ontology.errors import UnreadableInputError
from ...ontology.outside import Paper, Researcher
from ...ontology.value import Value, to_json
from .crossref import read_papers
from .documents import Skipped, streams
from .orcid import read_researchers

_RECORDS_PER_STEP = 50_000


class OutsideReport(Value, frozen=True, omit_defaults=False):
    read: int
    stored: int
    unchanged: int  # or repeated
    skipped: int


def load_outside(
    store: Store,
    service: Literal["ORCID", "Crossref"],
    paths: Iterable[Path],
    warn: Callable[[str], None] = lambda _: None,
) -> OutsideReport:
    """The next `titles link` uses them. Whatever is skipped is named through `warn`."""
    counts: Counter[str] = Counter()
    paths = list(paths)

    def rows() -> Iterator[tuple[str, str]]:
        reader = read_researchers if service == "ORCID" else read_papers
        for stream in streams(paths):
            for item in (stream,) if isinstance(stream, Skipped) else reader(stream):
                if isinstance(item, Researcher | Paper):
                    counts["read"] += 1
                    yield item.key, to_json(item)
                else:
                    counts["skipped"] += 1
                    warn(f"{item.place}: {item.cause.rstrip('.')}. Skipped.")

    with store.writing(f"titles {service.lower()}") as writer:
        stored = sum(_put(store, writer, dict(step)) for step in batched(rows(), _RECORDS_PER_STEP))
        if not counts["read"]:
            place = paths[0] if len(paths) == 1 else "These files"
            raise UnreadableInputError(f"{place}: no {service} records. Check that these are {service}'s own files.")
    return OutsideReport(counts["read"], stored, counts["read"] - stored, counts["skipped"])


def _put(store: Store, writer: Writer, records: dict[str, str]) -> int:
    state = OutsideState(read_state(writer, OutsideState).serial + 1)
    stored = 0
    with store.changes() as changes:
        for page in batched(records, PAGE):
            before = texts(writer, "outside", page)
            new = [(key, state.serial, records[key]) for key in page if before.get(key) != records[key]]
            changes.put(OUTSIDE, new)
            stored += len(new)
        if stored:
            changes.put(STATE, [state_row(state)])
            writer.apply(changes)
    return stored

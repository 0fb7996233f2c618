"""A dependency index: lists of record keys, by which a run finds what a change affects without reading everything."""

from collections.abc import Iterable, Mapping
from typing import Literal

import msgspec

from ...ontology.references import LONGEST_KEY
from ...ontology.value import to_json
from ..bookkeeping import DEPENDENTS
from ..changes import Changes
from ..graph import Graph
from .records import texts

# `tracers`: the records that trace a reference. `watchers`: those whose results rest on a record or a name key.
# `judged`: the titles that have a result for a link to a record.
Kind = Literal["tracers", "watchers", "judged"]

_decode = msgspec.json.Decoder(set[str]).decode


def _key(kind: Kind, subject: str) -> str:
    return f"{kind} {subject}"[:LONGEST_KEY]


def dependents(graph: Graph, kind: Kind, subjects: Iterable[str]) -> dict[str, set[str]]:
    """Return, for each of these subjects that has any, the keys of the records that depend on it."""
    keys = {subject: _key(kind, subject) for subject in subjects}
    found = texts(graph, "dependents", keys.values())
    return {subject: _decode(found[key]) for subject, key in keys.items() if key in found}


def add_dependents(graph: Graph, changes: Changes, kind: Kind, lists: Mapping[str, Iterable[str]]) -> None:
    """Add keys to the subjects' lists. Call it once for each kind in one set of changes.

    Nothing is ever removed: an outdated entry only makes a run look at a record needlessly.
    """
    rows: dict[str, set[str]] = {}
    for subject, keys in lists.items():
        rows.setdefault(_key(kind, subject), set()).update(keys)
    before = {key: _decode(text) for key, text in texts(graph, "dependents", rows).items()}
    grown = ((key, new, before.get(key, set[str]())) for key, new in rows.items())
    changes.put(DEPENDENTS, ((key, to_json(sorted(old | new))) for key, new, old in grown if not new <= old))

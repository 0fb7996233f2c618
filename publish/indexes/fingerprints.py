"""Fingerprints that tell whether derived data, such as a dump or the SPARQL store, still matches the store."""

import hashlib
import tomllib
from contextlib import suppress

import msgspec

from ...cypher.fingerprint import fingerprint
from ...cypher.graph import Graph
from ...cypher.settings import decode_text
from ...cypher.store import Store
from ...cypher.stored.clusters import events
from ..web.uris import Uris


def settings_fingerprint(store: Store, uris: Uris) -> str:
    """A hash of the store's identity, the base URL and the settings of the sources."""
    sources = None
    with suppress(OSError, tomllib.TOMLDecodeError):
        sources = tomllib.loads(decode_text(store.settings_path.read_bytes())).get("sources")
    return _digest((store.identity, uris.base, sources))


def published_rules() -> str:
    """The fingerprint of the code that fills the indexes. When it changes, they are built anew."""
    return fingerprint("ontology", "linker", "publish", "writers", without=("linker/evaluation", "publish/site"))


def log_fingerprint(graph: Graph, number: int) -> str:
    """A hash of one event of the log.

    It differs if the store was restored to an earlier state and the log grew again.
    """
    return _digest(list(events(graph, number - 1, number)) if number else None)


def _digest(value: object) -> str:
    return hashlib.sha256(msgspec.json.encode(value)).hexdigest()[:12]

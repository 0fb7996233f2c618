"""Whether something that was derived earlier, such as a dump or the SPARQL store, still fits this store."""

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
    """Differs for another store, another base, or other settings of the sources."""
    sources = None
    with suppress(OSError, tomllib.TOMLDecodeError):
        sources = tomllib.loads(decode_text(store.settings_path.read_bytes())).get("sources")
    return _digest((store.identity, uris.base, sources))


def published_rules() -> str:
    """The fingerprint of the code that fills the indexes. When it changes, they are built anew."""
    return fingerprint("ontology", "linker", "publish", "writers", without=("linker/evaluation", "publish/site"))


def log_mark(graph: Graph, number: int) -> str:
    """Tells a log from one that was restored to an earlier state and has grown again."""
    return _digest(list(events(graph, number - 1, number)) if number else None)


def _digest(value: object) -> str:
    return hashlib.sha256(msgspec.json.encode(value)).hexdigest()[:12]

"""The store's format, and the conversion of an older store or backup to it."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from ..ontology.cluster_headings import main_heading
from ..ontology.errors import StoreError
from ..ontology.records import Authority, TitleRecord
from . import format1
from .bookkeeping import STATE
from .graph import Writer
from .model import AUTHORITY, CLUSTER, MEMBER_OF, MERGED_INTO, TITLE, authority_row, cluster_row, title_row
from .state import GraphState, StoreState, state_row
from .stored.clusters import decode_cluster
from .stored.records import decode_authority, decode_title
from .tables import Row, Table

if TYPE_CHECKING:
    from .changes import Changes

FORMAT = 2


def check_format(found: int, place: str) -> None:
    if found > FORMAT:
        raise StoreError(f"{place}: format {found} is newer than this release reads ({FORMAT}). Upgrade Onomast.")


def upgrade(writer: Writer, changes: "Changes", identity: str) -> None:
    """Convert a graph of format 1 in one write, so that a kill leaves either the old graph or the new one."""
    convert(writer.scan, changes)
    states = {key: facts for rows in writer.scan(format1.STATE) for key, facts in rows}
    own = (StoreState(FORMAT, identity), GraphState(incomplete=True))
    changes.put(STATE, (states | {row[0]: row[1] for row in map(state_row, own)}).items())
    writer.supersede(list(format1.TABLES), changes)


def convert(pages_of: Callable[[Table], Iterable[list[Row]]], changes: "Changes") -> None:
    """Add the rows of format 1 to `changes` as today's tables, except the states. `pages_of` reads an old table."""
    deleted: set[str] = set()
    for old, new in format1.TABLES.items():
        if new is None:
            continue
        for rows in pages_of(old):
            changes.put(new, rows)
            facts = (row[list(old.columns).index("facts")] for row in rows)
            if old is format1.AUTHORITY:
                _put_authorities(changes, facts, deleted)
            elif old is format1.TITLE:
                titles = (each for each in map(decode_title, facts) if isinstance(each, TitleRecord))
                changes.put(TITLE, (title_row(each) for each in titles if not each.name_title))
            elif old is format1.CLUSTER:
                _put_clusters(changes, facts, deleted)


def _put_authorities(changes: "Changes", facts: Iterable[str], deleted: set[str]) -> None:
    records = list(map(decode_authority, facts))
    changes.put(AUTHORITY, (authority_row(each) for each in records if isinstance(each, Authority)))
    deleted.update(each.key for each in records if not isinstance(each, Authority))


def _put_clusters(changes: "Changes", facts: Iterable[str], deleted: set[str]) -> None:
    clusters = list(map(decode_cluster, facts))
    changes.put(CLUSTER, (cluster_row(each.id, main_heading(each).text if each.members else "") for each in clusters))
    changes.put(MEMBER_OF, ((key, each.id) for each in clusters for key in each.keys))
    changes.put(MERGED_INTO, ((each.id, each.successor) for each in clusters if each.successor))
    # A record stays published until `link` has seen its deletion.
    members = (member for each in clusters for member in each.members)
    changes.put(AUTHORITY, (authority_row(member.authority) for member in members if member.key in deleted))

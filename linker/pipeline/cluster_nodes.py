"""Writing the public `Cluster` nodes of changed clusters, with their MEMBER_OF and MERGED_INTO edges."""

from collections.abc import Sequence

import msgspec

from ...cypher.changes import Changes
from ...cypher.model import CLUSTER, MEMBER_OF, MERGED_INTO, cluster_row
from ...cypher.tables import Row
from ...ontology.cluster_headings import by_precedence
from ...ontology.clusters import Cluster
from ...ontology.enhanced import EnhancedAuthority
from ...ontology.records import Authority
from ...ontology.value import Value


class _Member(Value, frozen=True):
    """As much of an enhanced record as the choice of a heading needs, which is far quicker to decode."""

    authority: Authority
    records: tuple[str, ...] = ()


_decode_member = msgspec.json.Decoder(_Member).decode


class ClusterNodes:
    def __init__(self, changes: Changes) -> None:
        self._changes = changes
        self._nodes: list[Row] = []
        self._joined: list[Row] = []
        self._left: list[str] = []

    def add(self, old: Cluster, keys: Sequence[str], members: Sequence[bytes], successor: int | None) -> None:
        """Note a cluster's new members and successor. `members` are the enhanced records of `keys`, as JSON."""
        records = [EnhancedAuthority(each.authority, records=each.records) for each in map(_decode_member, members)]
        self._nodes.append(cluster_row(old.id, by_precedence(records)[0].authority.heading.text if records else ""))
        before = old.keys
        self._joined += [(key, old.id) for key in keys if key not in before]
        self._left += [key for key in before if key not in keys]
        if successor != old.successor:
            self._changes.cut_from(MERGED_INTO, [old.id] if old.successor else [])
            self._changes.put(MERGED_INTO, [(old.id, successor)] if successor else [])

    def write(self) -> None:
        self._changes.put(CLUSTER, self._nodes)
        self._changes.cut_from(MEMBER_OF, self._left)
        self._changes.put(MEMBER_OF, self._joined)

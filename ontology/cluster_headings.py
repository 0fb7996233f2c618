"""Choosing a cluster's main heading from those of its members."""

from collections.abc import Sequence

from .clusters import Cluster
from .enhanced import EnhancedAuthority
from .names import script_of
from .records import Name


def by_precedence(members: Sequence[EnhancedAuthority]) -> list[EnhancedAuthority]:
    """Sort members by how many share their heading; then Latin script, dates and more titles come first."""
    if len(members) < 2:
        return list(members)
    texts = [member.authority.heading.text for member in members]

    def order(member: EnhancedAuthority) -> tuple[int, bool, bool, int]:
        name = member.authority.heading
        return -texts.count(name.text), script_of(name.plain) != "Latn", not name.dates, -len(member.records)

    return sorted(members, key=order)


def leading_members(cluster: Cluster) -> list[EnhancedAuthority]:
    return by_precedence(cluster.members)


def main_heading(cluster: Cluster) -> Name:
    return leading_members(cluster)[0].authority.heading

"""Which of a cluster's headings stands for it."""

from ...ontology.clusters import Cluster
from ...ontology.enhanced import EnhancedAuthority
from ...ontology.names import script_of
from ...ontology.records import Name


def leading_members(cluster: Cluster) -> list[EnhancedAuthority]:
    """First a record with the heading that most share; among equals one in Latin script, with dates, much used."""
    texts = [member.authority.heading.text for member in cluster.members]

    def order(member: EnhancedAuthority) -> tuple[int, bool, bool, int]:
        name = member.authority.heading
        return -texts.count(name.text), script_of(name.plain) != "Latn", not name.dates, -len(member.records)

    return sorted(cluster.members, key=order) if texts[1:] else list(cluster.members)


def main_heading(cluster: Cluster) -> Name:
    return leading_members(cluster)[0].authority.heading

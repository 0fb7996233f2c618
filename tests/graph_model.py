"""The public graph as plain values, and the rules that hold between its parts."""

from collections import Counter

from onomast.cypher import model
from onomast.cypher.stored.clusters import all_clusters
from onomast.ontology.cluster_headings import main_heading


def rows(graph, table):
    """Sorted. The engines differ on whether empty text is null."""
    found = (tuple(None if value == "" else value for value in row) for page in graph.scan(table) for row in page)
    return sorted(found, key=repr)


def without_ids(graph):
    """All of the model that does not depend on the order in which records came: no cluster's id, and no label."""
    by_id = (model.CLUSTER, model.MEMBER_OF, model.MERGED_INTO)
    return {
        table.id: [(row[0], row[2]) if table in model.NEIGHBOURS else row for row in rows(graph, table)]
        for table in model.MODEL
        if table not in by_id
    }


def check_model(graph):
    """After a `link`."""
    clusters = list(all_clusters(graph))
    members = {member.key: member.authority for each in clusters for member in each.members}
    assert {row[0]: row[3] for row in rows(graph, model.AUTHORITY)} == {k: v.heading.text for k, v in members.items()}
    assert {row[0]: row[2] for row in rows(graph, model.CLUSTER)} == {
        each.id: main_heading(each).text if each.members else None for each in clusters
    }
    assert rows(graph, model.MEMBER_OF) == sorted(((key, each.id) for each in clusters for key in each.keys), key=repr)
    merged = ((each.id, each.successor) for each in clusters if each.successor)
    assert rows(graph, model.MERGED_INTO) == sorted(merged, key=repr)
    for label in model.NEIGHBOURS:
        held = Counter(row[1] for row in rows(graph, model.HAS[label]))
        on_titles = {row[1] for row in rows(graph, model.TITLE_HAS[label])} if label in model.TITLE_HAS else set()
        assert {row[0]: row[2] for row in rows(graph, label)} == {key: held[key] for key in on_titles | held.keys()}
        assert all(row[1] for row in rows(graph, label))
    for table in model.MODEL:
        ends = [row[: 2 if "end_key" in table.columns else 1] for row in rows(graph, table)]
        assert len(ends) == len(set(ends)), table.id

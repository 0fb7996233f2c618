"""The graph that people query."""

import pytest
from graph_model import check_model, rows
from onomast.cypher import model
from onomast.cypher.bookkeeping import BOOKKEEPING
from onomast.cypher.stored.clusters import all_clusters
from onomast.cypher.tables import Edges
from onomast.linker.core.decisions import decide
from onomast.linker.pipeline.steps import is_behind, link
from onomast.linker.pseudonyms.steps import move_titles
from onomast.linker.titles.decisions import decide_title, undo_title_decision
from onomast.linker.titles.results import all_title_links
from onomast.linker.titles.steps import is_behind as titles_are_behind
from onomast.linker.titles.steps import link_titles
from records import load_records, person, title

ISBN = "9780306406157"
RIVERS = title(
    "t1",
    "The rivers of the plateau",
    "Marlow, Ida$4aut$0(A)1",
    "Quill, Otto$4ill$0(A)2",
    "Quill, Olga",
    fields=[f"020  \\\\$a{ISBN}", "264  \\1$bHogarth Press$c1950", "041  0\\$aeng", "240  10$aRivers of the plateau"],
)
POEMS = title("t2", "Poems", "Marlow, Ida$0(A)1", fields=["264  \\1$bHogarth$c1955"])
LIFE = title("t3", "A life of Ida Marlow", "Quill, Otto$0(A)2", fields=["600  10$aMarlow, Ida$0(A)1"])


def content(store):
    with store.reading() as graph:
        check_model(graph)
        return {table.id: rows(graph, table) for table in model.MODEL}


def test_records_become_nodes_and_relationships(store):
    ida = person(1, "Marlow, Ida", "500  1\\$wr$iPseudonym:$aRenn, Ada$0(A)3", dates="1901-1980")
    load_records(store, "A", ida, person(2, "Quill, Otto"), person(3, "Renn, Ada"), RIVERS, POEMS, LIFE)
    link(store)
    found = content(store)
    assert found["Authority"][:2] == [
        ("A:1", "A", "person", "Marlow, Ida, 1901-1980", 1901, 1980),
        ("A:2", "A", "person", "Quill, Otto", None, None),
    ]
    assert found["Title"][0] == ("A:t1", "A", "The rivers of the plateau", 1950, "eng")
    assert found["CONTRIBUTED_TO.Title"] == [
        ("A:1", "A:t1", "library", "aut"),
        ("A:1", "A:t2", "library", None),
        ("A:2", "A:t1", "library", "ill"),
        ("A:2", "A:t3", "library", None),
    ]
    assert found["SUBJECT_OF.Title"] == [("A:1", "A:t3", "library")]
    assert found["Isbn"] == [(ISBN, ISBN, 2)]
    assert found["HAS.Publisher"] == [("A:1", "hogarth", 2), ("A:2", "hogarth", 1)]
    assert [row[1] for row in found["NAMES.CoAuthor"] if row[0] == "A:t1"] == ["marlow ida", "quill olga", "quill otto"]
    # Two names with one initial are two co-authors, and two wordings of a title are one title.
    assert [row[1:] for row in found["HAS.CoAuthor"] if row[0] == "A:1"] == [("quill olga", 1), ("quill otto", 1)]
    assert ("A:1", "rivers of the plateau", 1) in found["HAS.TitleKey"]
    assert ("A:t2", "poems") in found["TITLED.TitleKey"]
    assert found["WROTE_WITH.Authority"] == [("A:1", "A:2")]
    assert found["RELATED_TO.Authority"] == [("A:1", "A:3", "pseudonym")]

    load_records(store, "A", person(2, "", status="d"), person(3, "", status="d"), title("t1", "x", status="d"))
    link(store)
    found = content(store)
    assert [row[0] for row in found["Authority"] + found["Title"]] == ["A:1", "A:t2", "A:t3"]
    assert found["Isbn"] == found["RELATED_TO.Authority"] == found["WROTE_WITH.Authority"] == []
    assert found["HAS.Publisher"] == [("A:1", "hogarth", 1)]


def test_the_samples_graph_follows_a_merge(sample):
    decide(sample, "same", "ELM:a130", "LINDE:a219")
    link(sample)
    assert len(content(sample)["MERGED_INTO.Cluster"]) == 1


def test_bookkeeping_stands_apart_from_the_model():
    for tables, is_own in (BOOKKEEPING, True), (model.MODEL, False):
        for table in tables:
            labels = (table.start, table.end) if isinstance(table, Edges) else (table,)
            assert all(label.name.startswith("Onomast") == is_own for label in labels), table.id


@pytest.mark.slow
def test_title_links_and_moved_titles_are_contributions_everywhere(sample):
    def contributions():
        found = content(sample)
        edges = {row[:2]: row[2] for row in found["CONTRIBUTED_TO.Title"]}
        titles = {row[0] for row in found["Title"]}
        with sample.reading() as graph:
            members = [member for cluster in all_clusters(graph) for member in cluster.members]
        published = {(member.key, key) for member in members for key in member.records if key in titles}
        assert published == edges.keys() | {row[:2] for row in found["SUBJECT_OF.Title"]}
        return edges, {name: own for name, own in found.items() if name.startswith(("HAS.", "LINKED"))}

    catalogued, evidence = contributions()
    assert set(catalogued.values()) == {"library"}
    link_titles(sample, "ELM")
    move_titles(sample)
    with sample.reading() as graph:
        made = [link for judged in all_title_links(sample, graph) for link in judged.links if link.made]
        assert not is_behind(sample, graph)
        assert not titles_are_behind(graph)
    moved = next(link for link in made if link.former)
    linked = next(link for link in made if link.authority and not link.former and not link.proposed)
    edges, now = contributions()
    assert now == evidence
    assert edges[moved.authority, moved.title] == edges[linked.authority, linked.title] == "machine"
    assert catalogued.keys() - edges.keys() == {(link.former, link.title) for link in made if link.former}

    refusal = decide_title(sample, "different", moved.title, moved.name.plain)
    decide_title(sample, "same", linked.title, linked.name.plain, "ELM:a102")
    assert link(sample).compared == 0
    decided, _ = contributions()
    assert (decided[moved.former, moved.title], decided["ELM:a102", linked.title]) == ("library", "cataloguer")
    assert decided.keys().isdisjoint([(moved.authority, moved.title), (linked.authority, linked.title)])

    undo_title_decision(sample, refusal.number)
    load_records(sample, "ELM", title(linked.title.partition(":")[2], "Gone", status="d"))
    link(sample)
    assert contributions()[0] == {pair: origin for pair, origin in edges.items() if pair[1] != linked.title}
    assert link(sample, full=True).updated == 0


@pytest.mark.one_engine
@pytest.mark.slow
def test_relationships_follow_a_change_to_a_third_record(store):
    tracer = person(4, "Sole, Max", "500  1\\$wr$iPseudonym:$aUnlike, Any$0(A)5")
    redirect = person(5, "Gone", "682  \\\\$0(A)6", status="x")
    load_records(store, "A", person(1, "Marlow, Ida"), person(2, "Quill, Otto"), POEMS, tracer, redirect)
    decide_title(store, "same", "A:t2", "Marlow, Ida", "A:2")
    link(store)
    found = content(store)
    assert (found["CONTRIBUTED_TO.Title"], found["RELATED_TO.Authority"]) == ([("A:2", "A:t2", "cataloguer", None)], [])
    load_records(store, "A", person(2, "", status="d"), person(6, "Renn, Ada"))
    link(store)
    found = content(store)
    assert found["CONTRIBUTED_TO.Title"] == [("A:1", "A:t2", "library", None)]
    assert found["RELATED_TO.Authority"] == [("A:4", "A:6", "pseudonym")]

"""Runs after the first: what is withdrawn, what is judged again, and what decisions do."""

import random

import pytest
from msgspec.structs import replace
from onomast.cypher.store import Store
from onomast.linker.core.decisions import decide
from onomast.linker.pipeline.steps import link
from onomast.linker.titles import blocks
from onomast.linker.titles.decisions import (
    TOPIC,
    decide_title,
    dismiss_draft,
    undo_title_decision,
)
from onomast.linker.titles.results import all_title_links, attributions
from onomast.linker.titles.review import draft_queue, title_queue
from onomast.linker.titles.run import TitleOptions
from onomast.linker.titles.steps import link_titles, update_titles
from onomast.linker.titles.stored_numbers import found_numbers
from onomast.linker.titles.work_groups import all_works
from onomast.ontology.errors import NotFoundError, OnomastError
from onomast.ontology.title_links import Status
from onomast.workers.pool import Workers
from records import load_records, person
from title_cases import book, linked, load_json, orcid, paper, researcher, results

KORTNER = [
    person("kort", "Kortner, Alma"),
    book("t1", "Der gläserne Deich", "Kortner, Alma$0(T)kort"),
    book("t2", "Der gläserne Deich", "Kortner, Alma"),
]
LENZEN = [
    person("lenz", "Lenzen, Bodo"),
    book("t3", "Tiefbau am Hang", "Lenzen, Bodo"),
    book("t4", "Tiefbau am Hang", "Lenzen, Bodo"),
]


def update(store):
    with store.writing("update") as writer, Workers() as pool:
        return update_titles(store, writer, pool)


@pytest.mark.slow
def test_only_touched_names_are_judged_and_a_link_goes_with_its_ground(store):
    load_records(store, "T", *KORTNER, *LENZEN)
    assert update(store) == []
    assert link_titles(store, "T").judged == 3
    assert results(store)["t2", "Kortner"].authority == "T:kort"
    assert link_titles(store, "T").judged == 0

    load_records(store, "T", book("t1", "", status="d"))
    ((report),) = update(store)
    assert (report.judged, report.changed) == (1, 1)
    assert results(store)["t2", "Kortner"].status is Status.REVIEW
    with store.reading() as graph:
        assert attributions(store, graph, ["T:kort"]) == []

    assert link_titles(store, "T", TitleOptions(accept_probable=True)).judged == 3
    load_records(store, "T", book("t5", "Sielbau", "Lenzen, Bodo"))
    update(store)
    assert results(store)["t5", "Lenzen"].probable
    with pytest.raises(NotFoundError, match="no title records"):
        link_titles(store, "X")


@pytest.mark.slow
def test_a_decision_shows_at_once_is_passed_on_and_can_be_undone(store):
    load_records(store, "T", *KORTNER, *LENZEN)
    link_titles(store, "T")
    accepted = decide_title(store, "same", "T:t3", "Lenzen, Bodo", "T:lenz", who="me")
    refused = decide_title(store, "different", "T:t2", "Kortner, Alma", "T:kort")
    with store.reading() as graph:
        assert [link.title for _, link in title_queue(store, graph).cases] == ["T:t4"]
        assert [link.title for _, link in attributions(store, graph, ["T:kort", "T:lenz"])] == ["T:t3"]

    # The name moves to another field, and its authority is merged into another.
    load_records(
        store,
        "T",
        book("t3", "Tiefbau am Hang", "Neu, Nora", "Lenzen, Bodo"),
        person("lenz", "", "682  \\\\$0(T)lenz9", status="x"),
        person("lenz9", "Lenzen, Bodo"),
    )
    found = linked(store, accept_probable=True)
    assert (found["t3", "Lenzen"].authority, found["t3", "Lenzen"].method) == ("T:lenz9", "decision")
    assert (found["t4", "Lenzen"].authority, found["t4", "Lenzen"].method) == ("T:lenz9", "work")
    assert found["t2", "Kortner"].status is Status.REFUSED

    undo_title_decision(store, accepted.number)
    undo_title_decision(store, refused.number)
    assert results(store)["t3", "Lenzen"].status is Status.REVIEW
    found = linked(store, accept_probable=True)
    assert (found["t4", "Lenzen"].method, found["t2", "Kortner"].method) == ("name", "work")
    with pytest.raises(NotFoundError, match="not in force"):
        undo_title_decision(store, accepted.number)
    with pytest.raises(NotFoundError, match="has no name"):
        decide_title(store, "same", "T:t2", "Lenzen, Bodo", "T:kort")
    with pytest.raises(OnomastError, match="which authority"):
        decide_title(store, "same", "T:t2", "Kortner, Alma")


def test_a_drafts_titles_link_once_the_record_is_loaded(store):
    name = f"Oberlin, Sina$0(orcid){orcid(1)}"
    load_records(store, "T", *(book(f"d{n}", f"Flechten {'abcde'[n]}x", name) for n in range(5)))
    link_titles(store, "T")
    dismissal = dismiss_draft(store, orcid(1))
    with store.reading() as graph:
        assert draft_queue(store, graph).total == 0
        undo_title_decision(store, dismissal.number)
        assert draft_queue(store, graph).total == 1
    load_records(store, "A", person("new", "Oberlin, Sina", f"024  7\\$a{orcid(1)}$2orcid"))
    assert [link.authority for link in linked(store).values()] == ["A:new"] * 5
    with store.reading() as graph:
        assert draft_queue(store, graph).total == 0


@pytest.mark.slow
def test_a_cluster_is_one_candidate_and_titles_cite_their_own_file(store):
    load_records(store, "A", person("a", "Kortner, Alma"), book("a1", "Der gläserne Deich", "Kortner, Alma$0(A)a"))
    load_records(store, "T", person("kort", "Kortner, Alma"), book("t2", "Der gläserne Deich", "Kortner, Alma"))
    assert linked(store)["t2", "Kortner"].authority == "A:a"
    decide(store, "same", "A:a", "T:kort")
    link(store)
    assert linked(store)["t2", "Kortner"].authority == "T:kort"


NAMES = ["Adler, Ilka", "Adler, I.", "Adlerova, Ilka", "Borg, Tove", "Borg, Tove Lis", "Cruz, Ines", "Dahl, Uta"]
TEXTS = ["Quallen im Watt", "Rotoren", "Fjorde", "Gedichte", "Salinen", "Molche", "Kometen", "Gletscher", "Tabak"]


def any_person(chance):
    number = f"p{chance.randrange(7)}"
    if chance.random() < 0.15:
        return person(number, "", f"682  \\\\$0(T)p{chance.randrange(7)}", status=chance.choice("dx"))
    extras = [
        f"400  1\\$a{chance.choice(NAMES)}",
        f"024  7\\$a{orcid(chance.randrange(4))}$2orcid",
        "373  \\\\$aUni Ulm",
    ]
    fields = [field for field in extras if chance.random() < 0.3]
    return person(number, chance.choice(NAMES), *fields, dates=chance.choice(["", "1950-", "2001-"]))


def any_title(chance):
    number = chance.randrange(25)
    links = ["", "", f"$0(T)p{chance.randrange(7)}", f"$0(U)p{chance.randrange(7)}", f"$0(orcid){orcid(number % 4)}"]
    names = [name + chance.choice(links) for name in chance.sample(NAMES, chance.choice([0, 1, 1, 2]))]
    return book(
        f"t{number}",
        chance.choice(TEXTS),
        *names,
        publisher=chance.choice(["Lumen", "Kosmos"]),
        doi=f"10.1234/{number}",
        fields=[f"240  10$a{chance.choice(TEXTS)}"] * (chance.random() < 0.2),
        status="d" if chance.random() < 0.1 else "n",
    )


def any_step(chance, size):
    dois = [f"10.1234/{number}" for number in chance.sample(range(25), 4)]
    family, given = chance.choice(NAMES).split(", ")
    works = [(chance.choice(TEXTS), dois[3])]
    kind = chance.choice("TTTU") if size == 1 else "T"
    records = [chance.choice([any_person, any_title, any_title])(chance) for _ in range(size * 2)]
    return (
        lambda store: load_records(store, kind, *records),
        lambda store: load_json(store, "Crossref", paper(dois[0], family, given, *dois[1:])),
        lambda store: load_json(
            store, "ORCID", researcher(len(given), given, family, employers=["Uni Ulm"], works=works)
        ),
    )[chance.choice([0, 0, 0, 1, 2]) if size == 1 else 0]


def outcome(store):
    with store.reading() as graph:
        links = [replace(link, date="") for _, links in all_title_links(store, graph) for link in links]
        numbers = [replace(each, date="") for each in found_numbers(graph)]
        return links, numbers, list(all_works(graph)), draft_queue(store, graph), title_queue(store, graph).total


@pytest.mark.slow
def test_many_small_runs_end_where_a_fresh_one_does(store, tmp_path, monkeypatch):
    # The value counts are the one thing that may drift, so they are held still.
    monkeypatch.setattr(blocks, "_value_counts", lambda graph, keys: dict.fromkeys(keys, 0))
    seed = 2 if store.neo4j else 1
    chance = random.Random(seed)
    options = TitleOptions(accept_probable=bool(seed % 2))
    steps = [
        any_step(chance, 25),
        lambda each: load_records(each, "U", *(any_person(random.Random(n)) for n in range(5))),
    ]
    for step in steps:
        step(store)
    sizes = [link_titles(store, "T", options).judged]
    for _ in range(8):
        steps.append(any_step(chance, 1))
        steps[-1](store)
        if chance.random() < 0.3 and (doubts := [each for each in outcome(store)[0] if each.candidates]):
            doubt = chance.choice(doubts)
            ruling, key = chance.choice(["same", "different"]), doubt.candidates[0].authority
            try:
                decide_title(store, ruling, doubt.title, doubt.name.plain, key, position=doubt.position)
            except NotFoundError:
                continue  # the step has just deleted that authority
        sizes.append(link_titles(store, "T", options).judged)
    link_titles(store, "T", options)
    with Store(tmp_path / "fresh", create=True) as fresh:
        for step in steps:
            step(fresh)
        for number, entry in enumerate(store.journal.entries(TOPIC), 1):
            fresh.journal.append(TOPIC, number, entry)
        link_titles(fresh, "T", options)
        assert outcome(store) == outcome(fresh)
    assert min(sizes) < sizes[0]

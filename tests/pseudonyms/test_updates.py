"""After any change, an update gives what a whole run gives."""

from dataclasses import replace

import pytest
from onomast.linker.pipeline.steps import link
from onomast.linker.pseudonyms.steps import PseudonymsReport, move_titles, update_pseudonyms
from onomast.linker.titles.decisions import decide_title, undo_title_decision
from onomast.linker.titles.review import title_queue
from onomast.workers.pool import Workers
from pseudonym_cases import Book, Person, identities, load_cases, outcome, results
from records import load_records, person, title

RIGHT, UNDECIDABLE = ("right already", ""), ("undecidable", "")


def updated(store):
    with store.writing("update") as writer, Workers(1) as pool:
        report = update_pseudonyms(store, writer, pool)
    found = {key.partition(":")[2]: [outcome(each) for each in links] for key, links in results(store).items()}
    assert move_titles(store).changed == 0
    return report, found


@pytest.mark.slow
def test_a_newly_split_record_sets_it_off(store):
    king = Person("king", "King, Stephen", "1947-", (("Bachman, Richard", "pseu"),))
    vian, sullivan = identities(Person("vian", "Vian, Boris"), Person("sullivan", "Sullivan, Vernon"))
    joint = Book("joint", king, "Two nights", "Richard Bachman, Vernon Sullivan", added=[(vian, "aut")])
    load_cases(store, king, vian, sullivan, joint, Book("it", king, "It", "Stephen King"))
    assert updated(store)[1] == {"joint": [("moved", "sullivan")]}
    assert updated(store)[0] == PseudonymsReport()

    # Only the new record says so, and only by heading.
    bachman = Person("bachman", "Bachman, Richard", related=(("king", "King, Stephen", "nawi"),))
    load_cases(store, bachman)
    report, found = updated(store)
    assert found == {"it": [RIGHT], "joint": [("moved", "bachman"), ("moved", "sullivan")]}
    assert (report.identities, report.right, report.moved, report.changed) == (2, 1, 1, 2)

    load_cases(store, Book("rage", king, "Rage", "Richard Bachman"), replace(joint, author=bachman))
    assert updated(store)[1] == {"it": [RIGHT], "joint": [RIGHT, ("moved", "sullivan")], "rage": [("moved", "bachman")]}

    load_records(store, "MARC", person("bachman", "", status="d"), title("it", "It", status="d"))
    assert updated(store)[1] == {"joint": [("moved", "sullivan")]}


@pytest.mark.slow
def test_a_parent_or_a_namesake_that_comes_later_counts(store):
    krug, niebuhr = identities(
        Person("krug", "Krug, Karl", variants=("Krug, Carl",)), Person("niebuhr", "Niebuhr, Carl")
    )
    thesis = Book("thesis", niebuhr, "Über Condensationen des Anhydrides", "Carl Krug")
    load_cases(store, krug, niebuhr, thesis, Book("part", krug, "Erster Band", set_number="set"))
    assert updated(store)[1] == {"part": [UNDECIDABLE], "thesis": [("moved", "krug")]}

    load_cases(store, Book("set", None, "Geschichte des Ebräischen Zeitalters", "Carl Niebuhr"))
    assert updated(store)[1]["part"] == [("moved", "niebuhr")]

    load_cases(store, Person("chemist", "Krug, Carl", occupation="Chemiker"))
    link(store)
    assert updated(store)[1]["thesis"] == [("to review", "chemist")]


def test_a_decision_settles_the_other_editions_and_can_be_undone(store):
    rothacker, nowak = identities(Person("rothacker", "Rothacker, Gottfried"), Person("nowak", "Nowak, Bruno"))
    editions = {"a": "Bruno Nowak", "b": "Gottfried Rothacker", "c": ""}
    books = [Book(number, nowak, "Die Kinder von Kirwang", text, 1939) for number, text in editions.items()]
    load_cases(store, rothacker, nowak, *books)
    before = updated(store)[1]
    with store.reading() as graph:
        assert title_queue(store, graph).total == 3

    decision = decide_title(store, "same", "MARC:a", "Nowak, Bruno", "MARC:rothacker")
    assert updated(store)[1] == {number: [("moved", "rothacker")] for number in editions}

    undo_title_decision(store, decision.number)
    assert outcome(results(store)["MARC:a"][0]) == ("to review", "nowak")
    assert updated(store)[1] == before


@pytest.mark.slow
def test_results_follow_a_merged_record(store):
    king, bachman = identities(Person("king", "King, Stephen"), Person("bachman", "Bachman, Richard"))
    load_cases(store, king, Book("rage", king, "Rage", "Richard Bachman"))
    assert updated(store)[1] == {"rage": [UNDECIDABLE]}
    assert "not loaded" in results(store)["MARC:rage"][0].reason

    load_cases(store, bachman)
    assert updated(store)[1] == {"rage": [("moved", "bachman")]}

    load_records(
        store, "MARC", person("new", "Bachman, Richard", "035  \\\\$z(MARC)bachman", "500  1\\$aKing, Stephen")
    )
    assert updated(store)[1] == {"rage": [("moved", "new")]}


def test_one_source_is_judged_without_touching_the_others(store):
    king, bachman = identities(Person("king", "King, Stephen"), Person("bachman", "Bachman, Richard"))
    for source in ("MARC", "PICA"):
        load_cases(store, king, bachman, Book("rage", king, "Rage", "Richard Bachman"), source=source)
    assert move_titles(store, "PICA").moved == 1
    assert list(results(store)) == ["PICA:rage"]
    move_titles(store, "MARC")
    assert list(results(store)) == ["MARC:rage", "PICA:rage"]


def test_bare_headings_move_where_a_source_keeps_them_unique(store):
    records = (
        person("n1", "Christie, Agatha", "500  1\\$aWestmacott, Mary$d1890-1976", dates="1890-1976"),
        person("n2", "Westmacott, Mary", "500  1\\$aChristie, Agatha$d1890-1976", dates="1890-1976"),
        title("t1", "Giant's bread /$cby Mary Westmacott.", "Christie, Agatha,$d1890-1976."),
    )
    for source in ("LC", "OTHER"):
        load_records(store, source, *records)
    move_titles(store)
    assert {key: outcome(link) for key, (link,) in results(store).items()} == {"LC:t1": ("moved", "n2")}


@pytest.mark.one_engine
def test_unimarc(store):
    def record(kind, *lines):
        return "".join(f"={line}\n" for line in (f"LDR  00000{kind}2200000   450 ", *lines)) + "\n"

    load_records(
        store,
        "U",
        record("nx  a", "001  1", "200  \\1$aGary$bRomain", "500  \\1$32$5e$aAjar$bÉmile"),
        record("nx  a", "001  2", "200  \\1$aAjar$bÉmile", "500  \\1$31$5f$aGary$bRomain"),
        record("nam0 ", "001  t", "200  1\\$aGros-Câlin$fÉmile Ajar", "700  \\1$31$aGary$bRomain$4070"),
    )
    assert updated(store)[1] == {"t": [("moved", "2")]}

import json
import os
import random
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from onomast.cypher.store import Store
from onomast.linker.core.decisions import (
    ContradictionError,
    Detachment,
    all_decisions,
    decide,
    in_force,
    preview_decision,
    withdraw,
)
from onomast.linker.core.proposals import StaleStateError
from onomast.linker.pipeline.steps import apply_decisions, link
from onomast.ontology.errors import NotFoundError, StoreBusyError
from records import load_records, members, person, title

WORK = "672  \\0$aThe voyage of the silent cartographer"


@pytest.fixture
def three(store):
    """Three records that the machine joins, and a stranger."""
    for source in "ABC":
        load_records(store, source, person("1", "Marlow, Ida", WORK))
    load_records(store, "D", person("1", "Other, Otto"))
    link(store)
    return store


def groups(store):
    link(store)
    return sorted(members(store).values())


@pytest.mark.slow
def test_different_keeps_whole_clusters_apart_through_reloads(three):
    decision = decide(three, "different", "C:1", "A:1", who="cataloguer", why="mother and daughter")
    assert groups(three) == [["A:1", "B:1"], ["C:1"], ["D:1"]]
    load_records(three, "C", person("1", "Marlow, Ida", WORK, status="d"))
    link(three)
    load_records(three, "C", person("1", "Marlow, Ida", WORK, "400  1\\$aMarlow, I."))
    link(three, full=True)
    assert not any({"A:1", "C:1"} <= set(group) for group in groups(three))
    withdraw(three, decision.number)
    assert groups(three) == [["A:1", "B:1", "C:1"], ["D:1"]]


@pytest.mark.slow
def test_same_outranks_the_machine_and_follows_a_redirect(three):
    decide(three, "same", "A:1", "D:1")
    assert groups(three) == [["A:1", "B:1", "C:1", "D:1"]]
    load_records(three, "D", person("2", "Other, O."), person("1", "Other, Otto", "682  \\\\$0(D)2", status="x"))
    assert groups(three) == [["A:1", "B:1", "C:1", "D:2"]]


@pytest.mark.one_engine
def test_a_decision_is_superseded_but_never_erased(three):
    decide(three, "same", "A:1", "D:1")
    decide(three, "different", "D:1", "A:1")
    journal = all_decisions(three)
    assert [each.ruling for each in journal] == ["same", "different"]
    assert [each.number for each in in_force(journal)] == [2]
    with pytest.raises(NotFoundError, match="not in force"):
        withdraw(three, 1)


@pytest.mark.one_engine
def test_a_contradiction_is_refused_by_name(three):
    decide(three, "same", "A:1", "B:1")
    decide(three, "same", "B:1", "C:1")
    with pytest.raises(ContradictionError, match=r"decision 1 \(A:1 and B:1: same.*decision 2 "):
        decide(three, "different", "A:1", "C:1")
    decide(three, "different", "C:1", "D:1")
    with pytest.raises(ContradictionError, match=r"decision 3 \(C:1 and D:1: different"):
        decide(three, "same", "A:1", "D:1")
    assert len(all_decisions(three)) == 3


@pytest.mark.slow
def test_same_on_a_duplicate_pushes_nobody_out(three):
    load_records(three, "A", person("2", "Marlow, I."))
    load_records(three, "B", person("2", "Marlowe, Edda"))
    link(three)
    effect = preview_decision(three, "same", "A:2", "B:1").effect
    assert (effect.parted, effect.duplicates) == ((), (("A:1", "A:2"),)) and not all_decisions(three)
    decide(three, "same", "A:2", "B:1")
    decide(three, "same", "B:2", "C:1")
    assert groups(three) == [["A:1", "A:2", "B:1", "B:2", "C:1"], ["D:1"]]


@pytest.mark.one_engine
@pytest.mark.slow
def test_a_preview_tells_what_link_then_does(store):
    """Namesakes and duplicates with few dates and works between them, so that decisions have side effects."""
    chance = random.Random(5)
    keys = [f"{source}:{number}" for source in "ABCD" for number in "123"]
    for source in "ABCD":
        works = (
            f"672  \\0$a{text}" for text in chance.sample(("Silent cartographers", "Tidal mills", "Salt roads"), 3)
        )
        dates = ("", "", "1900-1980", "1700-1780")
        own = (person(n, "Marlow, Ida", work, dates=chance.choice(dates)) for n, work in enumerate(works, 1))
        load_records(store, source, *own)
    before, parted = groups(store), 0
    for _ in range(7):
        ruling, pair = chance.choice(("same", "same", "different")), chance.sample(keys, 2)
        try:
            preview = preview_decision(store, ruling, *pair)
        except ContradictionError:
            continue
        decide(store, ruling, *pair, state=preview.state)
        after, effect = groups(store), preview.effect
        assert [list(each) for each in effect.before] == [each for each in before if each not in after]
        assert [list(each) for each in effect.after] == [each for each in after if each not in before]
        whole = all(any(set(old) <= set(new) for new in after) for old in before)
        assert ruling != "same" or whole != bool(effect.parted)
        before, parted = after, parted + bool(effect.parted)
    assert parted


def test_a_decision_on_a_state_that_has_passed_is_refused(three):
    state = preview_decision(three, "different", "A:1", "D:1").state
    decide(three, "same", "B:1", "D:1", who="ann")
    with pytest.raises(StaleStateError, match=r"decision 1 \(B:1 and D:1: same, by ann"):
        decide(three, "different", "A:1", "D:1", who="bob", state=state)
    preview = preview_decision(three, "different", "B:1", "D:1")
    assert [each.who for each in preview.replaced] == ["ann"]
    twice = [decide(three, "different", "B:1", "D:1", who="bob", state=preview.state) for _ in range(2)]
    assert twice == all_decisions(three)[1:] * 2


def test_of_two_answers_at_the_same_moment_one_is_recorded(three):
    start, refused = threading.Barrier(4), []

    def answer(who):
        with three.reading() as graph:
            detachment = Detachment(three, graph, "A:1", who=who)
            state = detachment.preview().state
            start.wait()
            try:
                detachment.record(state)
            except StaleStateError:
                refused.append(who)

    threads = [threading.Thread(target=answer, args=(who,)) for who in "wxyz"]
    for step in threading.Thread.start, threading.Thread.join:
        list(map(step, threads))
    (winner,) = set("wxyz") - set(refused)
    assert [(each.number, each.who) for each in all_decisions(three)] == [(1, winner), (2, winner)]


@pytest.mark.one_engine
@pytest.mark.slow
def test_the_command_says_what_a_decision_replaces_and_whom_it_takes_out(three, onomast):
    load_records(three, "A", person("1", "Marlow, Ida", WORK, dates="1900-1980"))
    load_records(three, "D", person("1", "Marlow, Ida", dates="1700-1780"), title("t", "Tides", "Marlow, Ida"))
    link(three)
    said = onomast("decide", "same", "B:1", "D:1", "--dry-run").stdout
    assert "out of a cluster" in said and "[A:1 B:1 C:1] [D:1]" in said and not all_decisions(three)
    state = json.loads(onomast("decide", "same", "B:1", "D:1", "--dry-run", "--json").stdout)["state"]
    onomast("decide", "different", "B:1", "D:1", "--who", "ann", "--why", "two centuries")
    assert "different, by ann" in onomast("decide", "same", "B:1", "D:1", "--state", state, code=1).stderr
    said = onomast("decide", "same", "B:1", "D:1", "--who", "bob").stderr
    assert "replaces decision 1 " in said and "two centuries" in said and "takes A:1" in said
    onomast("decide", "detach", "D:1")
    assert sorted(members(three).values()) == [["A:1", "B:1", "C:1"], ["D:1"]]
    assert "nothing to detach" in onomast("decide", "detach", "D:1", code=1).stderr
    assert [each["ended_by"] for each in json.loads(onomast("decide", "list", "--all", "--json").stdout)][:2] == [2, 3]

    name = "titles", "decide", "same", "D:t", "Marlow, Ida"
    state = json.loads(onomast(*name, "D:1", "--dry-run", "--json").stdout)["state"]
    assert onomast(*name, "A:1", "--who", "ann").stdout == "Recorded decision 1 on D:t Marlow, Ida.\n"
    assert "same A:1, by ann" in onomast(*name, "D:1", "--state", state, code=1).stderr
    assert "replaces decision 1 " in onomast(*name, "D:1").stderr


@pytest.mark.parametrize("neo4j_uri", ["embedded"], indirect=True)
@pytest.mark.one_engine
def test_at_a_terminal_the_command_asks_before_it_overrules_a_colleague(three):
    decide(three, "same", "A:1", "D:1", who="ann")
    keyboard, terminal = os.openpty()
    os.write(keyboard, b"n\n")
    command = [Path(sys.executable).with_name("onomast"), "--store", three.folder, "decide", "different", "A:1", "D:1"]
    result = subprocess.run(command, stdin=terminal, capture_output=True, text=True, timeout=600)
    os.close(keyboard), os.close(terminal)
    assert result.returncode == 1 and "by ann" in result.stderr and "Record it?" in result.stderr
    assert len(all_decisions(three)) == 1


@pytest.mark.slow
def test_a_decision_does_not_wait_for_the_writer(three, onomast):
    with three.writing("load"):
        assert "takes effect with the next run" in onomast("decide", "same", "A:1", "D:1").stderr
        refused = onomast("link", "--wait", 2, code=1).stderr
        assert "Waiting up to 2 s" in refused and "held by `load` by " in refused
    assert groups(three) == [["A:1", "B:1", "C:1", "D:1"]]


@pytest.mark.slow
def test_a_load_waits_for_a_short_writer_but_not_for_ever(three):
    waiting = threading.Event()
    with Store(three.folder, wait=300, on_wait=waiting.set) as patient:
        loading = threading.Thread(target=load_records, args=(patient, "E", person("1", "Late, Lena")))
        with three.writing("link"):
            loading.start()
            assert waiting.wait(300)
            with pytest.raises(StoreBusyError, match="held by `link`"), patient.writing("load", wait=0.6):
                pass
        loading.join()
    assert ["E:1"] in groups(three)


def test_applying_a_decision_publishes_no_load_that_nobody_has_linked(three):
    before = members(three)
    load_records(three, "E", person("1", "Late, Lena"))
    assert not preview_decision(three, "same", "A:1", "E:1").effect.known
    assert preview_decision(three, "same", "A:1", "D:1").effect.after == (("A:1", "B:1", "C:1", "D:1"),)
    decide(three, "same", "A:1", "D:1")
    assert not apply_decisions(three) and members(three) == before
    assert groups(three) == [["A:1", "B:1", "C:1", "D:1"], ["E:1"]]
    decide(three, "same", "A:1", "E:1")
    assert apply_decisions(three) and len(members(three)) == 1


def test_several_entries_are_added_together_or_not_at_all(store):
    assert store.journal.append("topic", 1, "a", "b")
    assert not store.journal.append("topic", 2, "x", "y", "z")
    assert store.journal.append("topic", 3, "c")
    assert store.journal.entries("topic") == ["a", "b", "c"]


@pytest.mark.one_engine
def test_decisions_go_out_and_come_back_as_sssom(three, onomast, tmp_path):
    decide(three, "same", "A:1", "D:1", who="=cataloguer", why='says "so"')
    decide(three, "different", "B:1", "C:1", who="other")
    onomast("export", "decisions", "-o", "decisions.tsv")
    before = in_force(all_decisions(three))
    assert "\tskos:exactMatch\tC:1\tNot\tsemapv:ManualMappingCuration\t" in (tmp_path / "decisions.tsv").read_text()
    withdraw(three, 1)
    with (tmp_path / "decisions.tsv").open("a") as file:
        file.write("A:1\tskos:exactMatch\tA:404\n")
    result = onomast("decide", "import", "decisions.tsv", code=1)
    assert "1 decisions recorded, 1 known already, 1 refused" in result.stdout
    assert "A:404: no such" in result.stderr
    listed = json.loads(onomast("decide", "list", "--json").stdout)
    assert {(each["left"], each["ruling"], each["who"], each["why"]) for each in listed} == {
        (each.left, each.ruling, each.who, each.why) for each in before
    }

import json
import threading

import pytest
from onomast.cypher.store import Store
from onomast.linker.decisions import ContradictionError, all_decisions, decide, in_force, withdraw
from onomast.linker.linking import apply_decisions, link
from onomast.ontology.errors import NotFoundError, StoreBusyError
from records import load_records, members, person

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


def test_same_outranks_the_machine_and_follows_a_redirect(three):
    decide(three, "same", "A:1", "D:1")
    assert groups(three) == [["A:1", "B:1", "C:1", "D:1"]]
    load_records(three, "D", person("2", "Other, O."), person("1", "Other, Otto", "682  \\\\$0(D)2", status="x"))
    assert groups(three) == [["A:1", "B:1", "C:1", "D:2"]]


def test_a_decision_is_superseded_but_never_erased(three):
    decide(three, "same", "A:1", "D:1")
    decide(three, "different", "D:1", "A:1")
    journal = all_decisions(three)
    assert [each.ruling for each in journal] == ["same", "different"]
    assert [each.number for each in in_force(journal)] == [2]
    with pytest.raises(NotFoundError, match="not in force"):
        withdraw(three, 1)


def test_a_contradiction_is_refused_by_name(three):
    decide(three, "same", "A:1", "B:1")
    decide(three, "same", "B:1", "C:1")
    with pytest.raises(ContradictionError, match=r"decision 1 \(A:1 and B:1: same.*decision 2 "):
        decide(three, "different", "A:1", "C:1")
    decide(three, "different", "C:1", "D:1")
    with pytest.raises(ContradictionError, match=r"decision 3 \(C:1 and D:1: different"):
        decide(three, "same", "A:1", "D:1")
    assert len(all_decisions(three)) == 3


def test_a_decision_does_not_wait_for_the_writer(three, onomast):
    with three.writing("load"):
        assert "takes effect with the next run" in onomast("decide", "same", "A:1", "D:1").stderr
        refused = onomast("link", "--wait", 2, code=1).stderr
        assert "Waiting up to 2 s" in refused and "held by `load` by " in refused
    assert groups(three) == [["A:1", "B:1", "C:1", "D:1"]]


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

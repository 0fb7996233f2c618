from itertools import permutations

from onomast.linker.core.grouping import Grouping
from onomast.linker.core.profile import Component
from onomast.ontology.links import Decision, Finding
from onomast.ontology.records import Authority, Name

KEYS = ("A:1", "A:2", "B:1", "C:1")


def grouping(*decisions, conflicts=(), kept=()):
    records = {key: Authority(*key.split(":"), Name("Lind", "Ada")) for key in KEYS}
    decided = [Decision(number, *each, time="") for number, each in enumerate(decisions, 1)]
    return Grouping(
        Component(records, [], decided, {}, kept), lambda *pair: "dates differ" if pair in conflicts else ""
    )


def test_the_best_link_wins_in_any_order_and_the_loser_is_a_likely_duplicate():
    for links in permutations([(5, "A:1", "B:1"), (9, "A:2", "C:1"), (7, "B:1", "C:1")]):
        groups = grouping()
        refused = groups.join_all(links)
        assert groups.groups() == (("A:1",), ("A:2", "B:1", "C:1"))
        assert {pair: each.finding for pair, each in refused.items()} == {("A:1", "B:1"): Finding.DUPLICATE}


def test_no_chain_joins_records_that_conflict():
    groups = grouping(conflicts={("A:1", "C:1")})
    assert groups.join("A:1", "B:1") is None
    assert groups.join("B:1", "C:1").reason == "it would join A:1 and C:1: dates differ"


def test_different_keeps_whole_clusters_apart():
    groups = grouping(("A:1", "C:1", "different"))
    groups.join("A:1", "B:1")
    assert "cataloguer" in groups.join("B:1", "C:1").reason


def test_same_outranks_conflicts_and_sources():
    groups = grouping(("A:1", "A:2", "same"), ("A:1", "C:1", "same"), conflicts={("A:1", "C:1")})
    assert groups.members("C:1") == ("A:1", "A:2", "C:1")


def test_the_later_of_contradicting_decisions_holds():
    groups = grouping(("A:1", "B:1", "same"), ("B:1", "C:1", "same"), ("A:1", "C:1", "different"))
    assert groups.members("C:1") == ("B:1", "C:1")


def test_a_kept_link_survives_a_duplicate_but_not_a_conflict():
    same, kept = ("A:2", "B:1", "same"), [("A:1", "B:1"), ("B:1", "C:1")]
    assert grouping(same, kept=kept).groups() == (KEYS,)
    assert grouping(same, kept=kept, conflicts={("A:2", "C:1")}).members("C:1") == ("C:1",)
    assert grouping(same, ("A:1", "A:2", "different"), kept=kept).members("A:1") == ("A:1",)


def test_a_conflict_that_the_cataloguer_has_overruled_breaks_no_kept_link():
    groups = grouping(("A:2", "B:1", "same"), kept=[("B:1", "C:1")], conflicts={("A:2", "B:1"), ("A:2", "C:1")})
    assert groups.members("C:1") == ("A:2", "B:1", "C:1")

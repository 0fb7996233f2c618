import random
from collections import Counter
from xml.etree import ElementTree

import pytest
from onomast.cli.judgements import read_judgements
from onomast.linker.evaluation.intervals import share_of_pairs, wilson
from onomast.linker.evaluation.labels import Labels, accuracy
from onomast.linker.evaluation.plot import sweep_plot
from onomast.linker.evaluation.sample import JudgedPair, draw, estimate, stratify
from onomast.linker.evaluation.sweep import Scored, sweep
from onomast.ontology.errors import UnreadableInputError
from onomast.ontology.records import Name
from onomast.ontology.title_links import Status, TitleLink

LABELS = Labels({"A:1": "x", "B:1": "x", "C:1": "x", "A:2": "y", "B:2": "y", "A:3": "z"})


def test_wilson_interval_matches_the_published_examples():
    # Newcombe (1998), table I.
    assert wilson(81 / 263, 263) == pytest.approx((0.2553, 0.3662), abs=1e-4)
    assert wilson(0, 20) == pytest.approx((0, 0.1611), abs=1e-4)


def test_the_pairs_of_one_person_are_one_observation():
    assert share_of_pairs(54, [6] * 10).low == pytest.approx(share_of_pairs(9, [1] * 10).low)


def test_a_claim_is_judged_when_either_record_is_labelled():
    found = accuracy(LABELS, [["A:1", "B:1"], ["A:3", "B:9"], ["A:8", "B:8"], ["A:2"]])
    assert (found.precision.count, found.precision.of, found.recall.count, found.recall.of) == (1, 2, 1, 4)


def test_precision_without_claims_is_unknown():
    assert accuracy(LABELS, [["A:1"], ["B:1"]]).precision.value is None


def test_the_sweep_counts_whole_clusters_and_one_record_to_a_source():
    pairs = [Scored(9, "A:1", "B:1"), Scored(7, "B:1", "C:1"), Scored(6, "A:2", "B:1"), Scored(5, "A:3", "B:2")]
    steps = [(step.threshold, step.precision, step.recall) for step in sweep(LABELS, pairs)]
    assert steps == [(9, 1, 0.25), (7, 1, 0.75), (5, 0.75, 0.75)]


@pytest.mark.parametrize("pairs", [[], [Scored(9, "A:1", "B:1")], [Scored(9, "A:1", "B:1"), Scored(-3, "A:3", "B:2")]])
def test_the_plot_draws_every_step_inside_the_picture(pairs):
    picture = ElementTree.fromstring(sweep_plot(sweep(LABELS, pairs), accuracy(LABELS, [])))
    dots = picture.findall("{*}circle")
    assert len(dots) == 3 * len(pairs)
    assert all(0 < float(dot.get("cx")) < 900 and 0 < float(dot.get("cy")) < 392 for dot in dots)


def test_labels_of_the_names_in_titles(tmp_path):
    rows = ["record\tname\tauthority", "1\tMarlow, Ida.\t7", "2\tVane, Hugo\t", "3\tVane, Hugo\t8", "4\tVane, H.\t8"]
    (tmp_path / "gold.tsv").write_text("\n".join(rows))
    marlow, vane = Name("Marlow", "Ida"), Name("Vane", "Hugo")
    made = [("T:1", marlow, "T:7"), ("T:2", vane, "T:8"), ("T:3", vane, ""), ("T:9", vane, "T:8")]
    links = [TitleLink(title, 0, name, Status.LINKED, authority=authority) for title, name, authority in made]
    found = read_judgements(tmp_path / "gold.tsv").accuracy(links)
    assert (found.precision.value, found.recall.value) == (1 / 2, 1 / 3)


def population(links, misses):
    return [(Scored(score, f"A:{score}", f"B:{score}"), score >= 0) for score in range(-misses, links)]


def test_strata_and_equal_draws():
    strata = stratify(population(1000, 300))
    bounds = {name: (pairs[0].score, pairs[-1].score) for name, pairs in strata.items()}
    assert bounds == {"just below": (-100, -1), "just above": (0, 99), "middle": (100, 399), "high": (400, 999)}
    assert Counter(each.stratum for each in draw(strata, 500, 0)) == {
        "just below": 100,
        "just above": 100,
        "middle": 150,
        "high": 150,
    }
    assert draw(strata, 20, 1) == draw(strata, 20, 1) != draw(strata, 20, 2)


def test_the_interval_covers_the_true_error_rate():
    pairs, chance = population(3000, 100), random.Random(1)
    wrong = {pair for pair, _ in pairs if chance.random() < (0.2 if pair.score < 300 else 0.02)}
    truth = sum(pair in wrong for pair, joined in pairs if joined) / 3000
    strata = stratify(pairs)
    rates = [
        estimate(
            [
                JudgedPair(name, size, "different" if pair in wrong else "same")
                for name, size, pair in draw(strata, 400, seed)
            ]
        ).error_rate
        for seed in range(100)
    ]
    assert sum(rate.low <= truth <= rate.high for rate in rates) >= 90
    assert sum(rate.value for rate in rates) / 100 == pytest.approx(truth, abs=0.004)
    assert max(rate.high - rate.low for rate in rates) < 0.1


def test_a_stratum_that_nobody_judged_leaves_the_rate_unknown():
    found = estimate([JudgedPair("high", 90, "unsure"), JudgedPair("just above", 10, "same")])
    assert found.error_rate.value is None
    assert found.error_rate_if_unsure_are_wrong.value == pytest.approx(0.9)


SAMPLE = "judgement\trecord_a\trecord_b\tstratum\tpopulation\n"


def test_a_sample_comes_back_from_a_spreadsheet(tmp_path):
    text = SAMPLE.replace("\t", ";") + "Yes;A:1;B:1;high;1.200\r\n;A:2;B:2;high;1.200\r\n"
    (tmp_path / "sample.csv").write_text(text, encoding="utf-16")
    assert read_judgements(tmp_path / "sample.csv") == [JudgedPair("high", 1200, "same"), JudgedPair("high", 1200, "")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("person\tsource\trecord\n", "has no rows"),
        ("person\tsource\n1\tA\n", "no column record"),
        ("person\tsource\trecord\n1\tA\t\n", "line 2: no record"),
        ("person\tsource\trecord\n1\tA\t1\n2\tA\t1\n", "line 3: A:1 is already labelled"),
        (SAMPLE + "\tA:1\tB:1\thigh\t9\n", "nothing is judged yet"),
        (SAMPLE + "perhaps\tA:1\tB:1\thigh\t9\n", "line 2: 'perhaps' is no judgement"),
        (SAMPLE + "same\tA:1\tB:1\thigh\t9\nsame\tA:2\tB:2\thigh\t10\n", "line 3: the stratum or its population"),
        (SAMPLE + "same\tA:1\tB:1\thigh\t9\nno\tA:1\tB:1\thigh\t9\n", "line 3: this pair stands twice"),
    ],
)
def test_a_faulty_table_is_refused_with_its_line(tmp_path, text, message):
    (tmp_path / "table.tsv").write_text(text)
    with pytest.raises(UnreadableInputError, match=message) as error:
        read_judgements(tmp_path / "table.tsv")
    assert not str(error.value).endswith(" .")

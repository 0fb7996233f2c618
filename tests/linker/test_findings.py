import csv
import json
import subprocess
import sys

import pytest
from onomast.linker.core.profile import LinkOptions
from onomast.linker.pipeline.steps import link
from records import load_records, person
from shared_data import shared

UNDIFFERENTIATED = "008  " + "\\" * 9 + "a" + "\\" * 22 + "b" + "\\" * 7


def wrote(title):
    return f"670  \\\\$aHis {title}, 1982"


def table(result):
    return list(csv.DictReader(result.stdout.splitlines(), delimiter="\t", quoting=csv.QUOTE_NONE))


def pairs(rows):
    return sorted((row["record_a"], row["record_b"]) for row in rows)


@pytest.mark.parametrize("profile", ["default", "2006"])
def test_each_finding_reaches_its_export(store, onomast, profile):
    salt, bees, tides = wrote("Salt roads of Wessex"), wrote("Keeping bees in attics"), wrote("Tides of the Solent")
    load_records(
        store,
        "A",
        person("1", "Marlow, Ida", salt, dates="1901-1980"),
        person("2", "Marlow, Ida", salt, dates="1901-1980"),
        person("3", "Quennell, Osbert", bees, dates="1890-1950"),
        person("4", "@Vane, Hugo", UNDIFFERENTIATED, tides, wrote("Lute songs")),
    )
    load_records(
        store,
        "B",
        person("1", "Marlow, Ida", salt, dates="1901-1980"),
        person("3", "Quennell, Osbert", bees, dates="1920-1950"),
        person("4", "Vane, Hugo", tides, dates="1933-"),
    )
    link(store, LinkOptions(profile))

    assert pairs(table(onomast("export", "duplicates"))) == [("A:1", "A:2")]
    assert pairs(table(onomast("export", "ambiguous"))) == [("A:1", "B:1"), ("A:2", "B:1")]
    (conflict,) = table(onomast("export", "conflicts"))
    assert [conflict[column] for column in ("value_a", "value_b", "linked")] == ["1890–1950", "1920–1950", "no"]
    clues = table(onomast("export", "undifferentiated"))
    assert [(row["heading"], row["title"], row["namesake"]) for row in clues] == [
        ("'@Vane, Hugo", "Tides of the Solent", "B:4"),
        ("'@Vane, Hugo", "Lute songs", ""),
    ]


def test_duplicates_that_only_another_file_reveals(store, onomast):
    salt, bees = wrote("Salt roads of Wessex"), wrote("Keeping bees in attics")
    load_records(store, "A", person("1", "Marlow, Ida", salt), person("2", "Marlow, Ida", bees))
    load_records(store, "B", person("1", "Marlow, Ida", salt, dates="1901-1980"))
    load_records(store, "C", person("1", "Marlow, Ida", bees, dates="1901-1980"))
    link(store, LinkOptions("2006"))
    (row,) = table(onomast("export", "duplicates"))
    assert pairs([row]) == [("A:1", "A:2")]
    assert "another file" in row["reason"]


def test_evaluate_counts_what_blocking_lost_and_what_is_absent(store, onomast, tmp_path):
    lives = {"Marlow, Ida": "1901-1980", "Quennell, Osbert": "1890-1950"}
    both = [person(str(number), name, dates=dates) for number, (name, dates) in enumerate(lives.items(), 1)]
    load_records(store, "A", *both, person("3", "Vane, Hugo"))
    load_records(store, "B", *both, person("3", "Thistlewood, Peregrine"))
    rows = ["person source record", "x A 1", "x B 1", "y A 2", "z A 3", "z B 3", "w A 9", "w B 9"]
    (tmp_path / "gold.tsv").write_text("\n".join(rows).replace(" ", "\t"))
    assert "Run `onomast link`" in onomast("evaluate", "gold.tsv", code=1).stderr

    link(store)
    report = json.loads(onomast("evaluate", "gold.tsv", "--json", "--plot", "sweep.svg").stdout)
    assert (report["precision"], report["recall"], report["absent"]) == (1 / 2, 1 / 3, ["A:9", "B:9"])
    assert (report["blocking"]["lost_pairs"], report["blocking"]["pairs_per_match"]) == ([["A:3", "B:3"]], 1)
    assert report["sweep"][-1]["claimed"] == 2
    assert "0.500 at 0.333" in (tmp_path / "sweep.svg").read_text(encoding="utf-8")


@pytest.mark.one_engine
def test_a_sample_of_every_link_gives_the_exact_error_rate(sample, onomast, tmp_path):
    rows = table(onomast("export", "sample"))
    links = [row for row in rows if row["stratum"] != "just below"]
    for row in rows:
        row["judgement"] = "different" if row in links[:2] else "same"
    with (tmp_path / "judged.csv").open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows([rows[0].keys(), *(row.values() for row in rows)])
    report = json.loads(onomast("evaluate", "judged.csv", "--json").stdout)
    assert report["links"] == len(links) > 20
    assert report["error_rate_interval"] == pytest.approx([2 / len(links)] * 2)
    assert f"about 2 of {len(links)} links" in onomast("evaluate", "judged.csv").stdout


@pytest.mark.one_engine
@pytest.mark.slow
def test_evaluate_agrees_with_the_scorer_on_real_records(onomast, tmp_path):
    folder = shared("bench/native")
    for path in sorted(folder.glob("*-authorities.mrc")):
        onomast("load", "--source", path.name.partition("-")[0], path)
    onomast("link", "--ignore-identifiers")
    onomast("export", "members", "-o", "members.tsv")
    report = json.loads(onomast("evaluate", folder / "gold.tsv", "--json").stdout)
    scorer = [sys.executable, shared("bench/score.py"), folder / "gold.tsv", tmp_path / "members.tsv"]
    scored = subprocess.run(scorer, capture_output=True, text=True, check=True).stdout
    assert report["right"] > 0
    assert f"({report['right']}/{report['claimed']}), recall {report['recall']:.4f} of {report['wanted']} " in scored

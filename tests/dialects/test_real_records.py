import csv
from collections import Counter

import pytest
from onomast.loader.dialects import extract, kind_of
from onomast.loader.formats import chunks, parse
from onomast.ontology.records import Authority, Deletion
from shared_data import shared

pytestmark = pytest.mark.slow


def records(path):
    return [item.record for chunk in chunks(shared(path)) for item in parse(chunk) if hasattr(item, "record")]


def facts(path, source="X"):
    return [extract(record, source) for record in records(path)]


def test_the_persons_of_lc():
    persons = [
        extract(record, "LC") for record in records("data/native/lc-authorities.mrc.gz") if kind_of(record) == "person"
    ]
    assert Counter(map(type, persons)) == {Authority: 3621, Deletion: 61}
    cited = Counter(title.text for person in persons if isinstance(person, Authority) for title in person.titles)
    assert len(cited) > 4000
    assert cited.most_common(1)[0][1] <= 10, "a reference work or a web site passes for a title"


def test_the_persons_of_k10plus():
    persons = [
        record for record in records("data/native/gnd-authorities-k10plus.mrc.gz") if kind_of(record) == "person"
    ]
    assert Counter(type(extract(record, "DNB")) for record in persons) == {Authority: 399, Deletion: 1}


@pytest.mark.parametrize(("name", "count"), [("gpo-titles.mrc.gz", 6201), ("dnb-titles.mrc.gz", 6316)])
def test_distinct_titles(name, count):
    titles = facts(f"data/native/{name}")
    assert len({title.id for title in titles}) == count
    assert all(title.titles for title in titles)


def test_records_go_by_the_numbers_of_the_labels():
    with shared("bench/native/gold.tsv").open(encoding="utf-8") as file:
        labelled = {f"{row['source']}:{row['record']}" for row in csv.DictReader(file, delimiter="\t")}
    codes = ("BNF", "DNB", "RERO")
    assert {person.key for code in codes for person in facts(f"bench/native/{code}-authorities.mrc", code)} == labelled


@pytest.mark.parametrize(
    ("folder", "names"),
    [
        ("marc4j+marc4j", ["brkrtest.mrc", "brkrtest_UTF8.mrc", "brkrtest.mrk"]),
        ("edsu+pymarc", ["utf8_with_leader_flag.dat", "utf8_without_leader_flag.dat"]),
        ("traject+traject", ["test_data.utf8.mrc", "test_data.utf8.json"]),
        ("gbv+PICA-Data", ["pica.plain", "pica.json"]),
        ("deutsche-nationalbibliothek+pica-rs", ["ada.dat", "ada.plain", "ada.xml"]),
    ],
)
def test_sibling_files_give_the_same_facts(folder, names):
    first, *others = (facts(f"data/forms/{folder}/{name}") for name in names)
    assert first
    assert all(other == first for other in others)

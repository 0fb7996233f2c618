import gzip
import json
from pathlib import Path

import pytest
from onomast.cypher.state import LoadState, read_state
from onomast.cypher.stored.records import authorities, enhanced_authorities
from onomast.linker.pipeline.steps import link
from onomast.linker.status import status
from onomast.loader.ingest.steps import load
from onomast.ontology.enhanced import Element
from onomast.ontology.errors import OnomastError, UnreadableInputError
from records import load_records, members, person, title
from shared_data import shared


def heading(store, key):
    with store.reading() as graph:
        facts = authorities(graph, [key])[key]
    return facts.heading.plain if hasattr(facts, "heading") else None


def tallies(store, key):
    link(store)
    with store.reading() as graph:
        elements = enhanced_authorities(graph, [key])[key].elements
    return {element: [(tally.value, tally.count) for tally in found] for element, found in elements.items()}


def serial(store):
    with store.reading() as graph:
        return read_state(graph, LoadState).serial


def test_loading_twice_changes_nothing(store):
    records = [person("1", "Woolf, Virginia"), person("1", "Woolf, V."), title("1", "Orlando", "Woolf, V.$0(A)1")]
    first = load_records(store, "A", *records)
    before = serial(store)
    second = load_records(store, "A", *records)
    assert (first.read, first.stored, first.unchanged) == (3, 2, 1)
    assert (second.read, second.stored, second.unchanged) == (3, 0, 3)
    assert serial(store) == before
    assert heading(store, "A:1") == "Woolf, V."


def test_an_older_version_never_replaces_a_newer_one(store):
    load_records(store, "A", person("1", "New, Name", changed="20240201"), person("1", "Old, A", changed="20240101"))
    assert load_records(store, "A", person("1", "Old, B", changed="20240102")).outranked == 1
    load_records(store, "A", person("1", "Old, B", changed="20240102", status="d"))
    assert heading(store, "A:1") == "New, Name"
    load_records(store, "A", person("1", "New, Name", changed="20240301", status="d"))
    load_records(store, "A", person("1", "New, Name", changed="20240201"))
    assert heading(store, "A:1") is None


@pytest.mark.one_engine
def test_the_enhanced_record_has_the_elements_of_figure_4(store):
    fields = [
        "008  940101s1975\\\\\\\\nyu\\\\\\\\\\\\\\\\\\\\\\\\\\\\\\\\\\eng\\\\",
        "010  \\\\$a75014386",
        "020  \\\\$a0525129200",
        "022  \\\\$a0028-0836",
        "082  04$a301.41",
        "210  0\\$aHow to make",
        "240  10$aSensitive men",
        "242  10$aMacht eure Männer zärtlicher",
        "243  10$aWorks",
        "246  3\\$aMore sensitive",
        "260  \\\\$bDutton,$c1975",
        "600  10$aFreud, Sigmund",
        "710  2\\$aWomen's Institute",
    ]
    book = "How to make your man more sensitive /$cby Diane Glynn and Dick O'Connor"
    names = "Glynn, Diane$4aut$0(A)1", "O'Connor, Dick"
    work = person("9", "", "100  1\\$aGlynn, Diane$tDance steps")
    about = title("3", "A life", fields=["600  10$aGlynn, Diane$0(A)1"])
    load_records(store, "A", title("1", book, *names, fields=fields), title("2", book, *names), about, work)
    load_records(store, "A", person("1", "Glynn, Diane", "670  \\\\$aHer Country western dancing, 1994"))
    assert tallies(store, "A:1") == {
        Element.ISBN: [("9780525129202", 1)],
        Element.ISSN: [("0028-0836", 1)],
        Element.LCCN: [("75014386", 1)],
        Element.TITLE: [("HOW TO MAKE YOUR MAN MORE SENSITIVE", 2)],
        Element.ABBREVIATED_TITLE: [("HOW TO MAKE", 1)],
        Element.UNIFORM_TITLE: [("SENSITIVE MEN", 1)],
        Element.TRANSLATED_TITLE: [("MACHT EURE MANNER ZARTLICHER", 1)],
        Element.COLLECTIVE_TITLE: [("WORKS", 1)],
        Element.VARIANT_TITLE: [("MORE SENSITIVE", 1)],
        Element.NAME_TITLE: [("DANCE STEPS", 1)],
        Element.LISTED_TITLE: [("COUNTRY WESTERN DANCING", 1)],
        Element.PUBLISHER_NUMBER: [("978-0-525", 1)],
        Element.PUBLISHER: [("DUTTON", 1)],
        Element.COUNTRY: [("US", 1)],
        Element.NAME_USAGE: [("DIANE GLYNN", 2)],
        Element.LANGUAGE: [("eng", 1)],
        Element.ROLE: [("aut", 2)],
        Element.SUBJECT_AREA: [("ddc:301.41", 1)],
        Element.DECADE: [("197x", 1)],
        Element.FORMAT: [("am", 2)],
        Element.COAUTHOR: [("OCONNOR, DICK", 2)],
        Element.CORPORATE_COAUTHOR: [("WOMENS INSTITUTE", 1)],
        Element.NAME_SUBJECT: [("FREUD, SIGMUND", 1)],
        Element.SUBJECT_USAGE: [("A LIFE", 1)],
    }


@pytest.mark.slow
def test_a_changed_or_deleted_title_takes_back_exactly_its_own_contribution(store):
    load_records(store, "A", person("1", "Woolf, Virginia"), person("2", "Woolf, Leonard"))
    load_records(store, "T", *(title(n, text, "Woolf$0(A)1") for n, text in enumerate(["Flush", "Flush", "Sowing"])))
    assert tallies(store, "A:1")[Element.TITLE] == [("FLUSH", 2), ("SOWING", 1)]
    load_records(store, "T", title(1, "Flush", status="d"), title(2, "Sowing", "Woolf$0(A)2"))
    assert tallies(store, "A:1")[Element.TITLE] == [("FLUSH", 1)]
    assert tallies(store, "A:2")[Element.TITLE] == [("SOWING", 1)]


@pytest.mark.one_engine
def test_a_link_that_onomast_wrote_is_no_evidence_when_it_comes_back(store):
    written = title("1", "Flush", "Woolf, Virginia$0(A)1$81\\p", fields=["883  0\\$81\\p$aonomast-work"])
    load_records(store, "A", person("1", "Woolf, Virginia"), written)
    assert tallies(store, "A:1") == {}
    with store.reading() as graph:
        assert enhanced_authorities(graph, ["A:1"])["A:1"].records == ()
        assert graph.each("edges_from CONTRIBUTED_TO.Title", ["A:1"]) == [("A:1", "A:1", "machine", None)]


def test_a_bare_heading_attaches_only_where_headings_are_unique(store):
    for source in "LC", "A":
        load_records(store, source, person("n79041870", "Woolf, Virginia"), title("1", "Flush", "Woolf, Virginia."))
    assert Element.TITLE in tallies(store, "LC:n79041870")
    assert Element.TITLE not in tallies(store, "A:n79041870")


@pytest.mark.slow
def test_replace_sweeps_only_the_kind_of_record_that_the_file_holds(store):
    people = [person(n, f"Writer, Number {n}") for n in "123"]
    load_records(store, "A", *people, title("1", "Flush", "Writer$0(A)1"))
    load_records(store, "B", people[2])
    assert load_records(store, "A", *people[:2], replace=True).swept == 1
    link(store)
    assert sorted(members(store).values()) == [["A:1"], ["A:2"], ["B:3"]]
    assert status(store).titles == 1
    assert load_records(store, "A", *people, replace=True).stored == 1


@pytest.mark.one_engine
def test_replace_refuses_to_sweep_a_large_part_unless_forced(store):
    people = [person(n, f"Writer, Number {n}") for n in "12345"]
    load_records(store, "A", *people)
    with pytest.raises(OnomastError, match=r"would delete 4 of 5 authority records.*--force"):
        load_records(store, "A", person("1", "Other, Name"), replace=True)
    assert heading(store, "A:1") == "Writer, Number 1"
    assert load_records(store, "A", people[0], replace=True, force=True).swept == 4


@pytest.mark.one_engine
def test_replace_spares_a_damaged_record_and_refuses_a_file_cut_short(store, tmp_path):
    people = [person(f"x{n}", f"Writer, Number {n}") for n in range(400)]
    load_records(store, "A", *people)
    report = load_records(store, "A", *people[1:], person("x0", "", "100  1\\$d1900-"), replace=True)
    assert (report.rejected, report.swept) == (1, 0)
    (tmp_path / "cut.gz").write_bytes(gzip.compress("".join(people).encode())[:-60])
    with pytest.raises(UnreadableInputError, match="cut short"):
        load(store, "A", [tmp_path / "cut.gz"], replace=True, force=True)
    assert status(store).persons == 400


@pytest.mark.one_engine
def test_a_damaged_record_is_counted_named_and_kept(onomast, tmp_path):
    damaged = person("2", "Nameless, N.").replace("=001  2\n", "")
    (tmp_path / "a.mrk").write_text(person("1", "Woolf, Virginia") + damaged + person("3", "Bell, Clive"))
    result = onomast("load", "--source", "A", "a.mrk", "--json")
    report = json.loads(result.stdout)
    assert (report["read"], report["stored"], report["rejected"]) == (3, 2, 1)
    assert "a.mrk, record 2: " in result.stderr
    assert Path(report["rejects"][0]).read_text().strip() == damaged.strip()


def test_an_unreadable_file_leaves_the_store_as_it_was(store, onomast, tmp_path):
    (tmp_path / "good.mrk").write_text(person("1", "Woolf, Virginia"))
    (tmp_path / "bad.pdf").write_bytes(b"%PDF-1.7\n\x00\x01\x02")
    for bad in "bad.pdf", "missing.mrc":
        (line,) = onomast("load", "--source", "A", "good.mrk", bad, code=1).stderr.splitlines()
        assert bad in line
    assert status(store).persons == 0


@pytest.mark.one_engine
@pytest.mark.slow
def test_the_real_files_load_and_link_with_their_known_counts(store):
    for source, name in (
        ("LC", "gpo-titles.mrc.gz"),
        ("LC", "lc-authorities.mrc.gz"),
        ("DNB", "gnd-authorities-k10plus.mrc.gz"),
    ):
        report = load(store, source, [shared("data/native") / name], workers=2)
        assert report.rejected == 0
    link(store, workers=2)
    found = status(store)
    assert (found.sources["LC"].persons, found.sources["LC"].titles) == (3621, 6201)
    assert sum(key.startswith("LC:") for keys in members(store).values() for key in keys) == 3621

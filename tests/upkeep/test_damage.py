"""Each file of a store is removed, emptied, cut and garbled in turn."""

import json
import shutil
import zlib
from contextlib import contextmanager

import neo4j
import pytest
from built_once import built_once
from linked_data import publish
from onomast.cypher.backup import backup
from onomast.cypher.checksums import Checksums
from onomast.cypher.embedded import generations
from onomast.cypher.store import Store
from onomast.linker.core.decisions import all_decisions, decide
from onomast.linker.pipeline.steps import link
from onomast.ontology.errors import StoreDamagedError
from onomast.publish.app import catch_up
from onomast.publish.check import check
from onomast.publish.dumps.writer import save_dump
from onomast.publish.indexes.checksums import IndexFiles
from onomast.publish.sparql.index import TripleIndex
from onomast.publish.web.uris import Uris
from records import load_records, members, person
from releases.user import unpack
from running_server import BASE, application

HARMS = ["removed", "emptied", "cut", "garbled"]
MEMBERS = {1: ["A:1", "A:2"], 3: ["A:3"]}
BEFORE_THE_LAST_WRITE = {1: ["A:1"], 2: ["A:2"], 3: ["A:3"]}
COUNT = "/sparql?query=SELECT (COUNT(*) AS ?n) {?s ?p ?o}"


def harm(path, how, place=None):
    data = path.read_bytes()
    if how == "removed":
        path.unlink()
    elif how == "garbled":
        # The middle of a small SQLite file is unused, and its last bytes are an entry's.
        place = place or (data.rindex(b"same") if path.suffix == ".sqlite" else len(data) // 2)
        path.write_bytes(data[:place] + bytes(byte ^ 0x55 for byte in data[place : place + 4]) + data[place + 4 :])
    else:
        path.write_bytes(data[: len(data) // 2 if how == "cut" else 0])


@contextmanager
def harmed(path, how):
    data = path.read_bytes()
    harm(path, how)
    yield
    path.write_bytes(data)


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path: (path.stat().st_size, path.stat().st_mtime_ns) for path in files if path.suffix != ".lock"}


def fill(store):
    publish(store, A=[person("1", "Marlow, Ida"), person("2", "Quill, Ann"), person("3", "Brook, Bea")])
    decide(store, "same", "A:1", "A:2")
    link(store)


@pytest.fixture
def folder(tmp_path):
    """An embedded store, where the `onomast` fixture looks for one. Its generations are 3 and 4."""

    def build(folder):
        with Store(folder, create=True) as store:
            fill(store)

    (tmp_path / "more.mrk").write_text(person("4", "Later, Lena"))
    return shutil.copytree(built_once("to damage", build), tmp_path / "store")


def assert_refused(onomast, folder):
    before = contents(folder)
    for command in ["status"], ["load", "--source=A", "more.mrk"], ["link"], ["backup", "backup.zip"]:
        assert "damaged: run `onomast check`" in onomast(*command, code=1).stderr, command
    assert contents(folder) == before


def repaired(onomast, code=0):
    report = json.loads(onomast("check", "--repair", "--yes", "--json", code=code).stdout)
    return [(each["place"], each["way_back"]) for each in report["problems" if code else "repaired"]]


@pytest.mark.one_engine
def test_a_whole_store_passes_and_every_file_of_it_is_tried_here(folder, onomast):
    before = contents(folder)
    report = json.loads(onomast("check", "--json").stdout)
    assert (report["ok"], report["notes"], report["rows"]["Authority"]) == (True, [], 3)
    assert contents(folder) == before
    assert {str(path.relative_to(folder)) for path in before} == {*NEEDED, *SPARE, "onomast.toml", "store-copy.json"}


NEEDED = {
    "store.json": "repair",
    "journal.sqlite": "journal-copy",
    "graph/current": "repair",
    "graph/000004.lbug": "previous-generation",
    "graph/000004.json": "previous-generation",
    "graph/000001.texts": "backup",
}
SPARE = ["graph/000003.lbug", "graph/000003.json", "graph/journal-copy.sqlite"]


@pytest.mark.one_engine
@pytest.mark.parametrize("name", NEEDED)
@pytest.mark.slow
def test_a_damaged_store_is_never_written_to_and_check_names_the_way_back(folder, onomast, name):
    path, way_back = folder / name, NEEDED[name]
    for how in HARMS:
        with harmed(path, how):
            assert_refused(onomast, folder)
            found = [(each.place, each.way_back) for each in check(folder).problems]
            assert found == [(str(path), way_back)], how
    harm(path, "emptied")
    assert repaired(onomast, code=int(way_back == "backup")) == [(str(path), way_back)]
    if way_back != "backup":
        with Store(folder) as store:
            assert members(store) == (BEFORE_THE_LAST_WRITE if way_back == "previous-generation" else MEMBERS)
            link(store)
            assert (members(store), len(all_decisions(store))) == (MEMBERS, 1)


@pytest.mark.one_engine
@pytest.mark.parametrize("name", SPARE)
@pytest.mark.slow
def test_damage_to_a_spare_file_is_reported_and_stops_nothing(folder, onomast, name):
    for how in HARMS:
        with harmed(folder / name, how):
            assert [each.place for each in check(folder).problems] == [str(folder / name)], how
            onomast("status")
    harm(folder / name, "cut")
    assert repaired(onomast) == [(str(folder / name), "repair")]


@pytest.mark.one_engine
def test_a_repair_that_loses_something_asks_first_and_keeps_the_damaged_files(folder, onomast):
    harm(folder / "graph/000004.lbug", "cut")
    for answer in "n\n", "":
        shown = onomast("check", "--repair", input=answer, code=1)
        assert "The last write, `link` by" in shown.stdout
        assert (folder / "graph/current").read_text() == "000004.lbug"
    onomast("check", "--repair", input="y\n")
    assert sorted(path.name for path in folder.glob("damaged/*/*")) == ["000004.json", "000004.lbug"]


@pytest.mark.one_engine
def test_a_lost_graph_or_an_older_journal_is_noticed(folder, onomast, tmp_path):
    shutil.move(folder / "graph", tmp_path / "graph")
    assert_refused(onomast, folder)
    assert [each.way_back for each in check(folder).problems] == ["backup"]
    shutil.move(tmp_path / "graph", folder / "graph")
    older = (folder / "journal.sqlite").read_bytes()
    with Store(folder) as store:
        store.journal.append("accounts", 1, "{}")
        load_records(store, "A", person("5", "Fifth, Fay"))
    (folder / "journal.sqlite").write_bytes(older)
    assert "0 of its 1 entries of 'accounts'" in onomast("link", code=1).stderr


@pytest.mark.one_engine
def test_in_a_large_store_garbled_text_is_not_handed_out_and_stops_every_writer_once_found(
    folder, onomast, monkeypatch
):
    with Store(folder) as store:
        load_records(store, "B", *(person(n, f"Wordy{n}, Walter", f"678  0\\$a{'x' * 9000}") for n in range(20)))
        store.journal.append("accounts", 1, "{}")
    # Now opening and writing read only the ends of each file.
    monkeypatch.setattr(generations, "SMALL", 1)
    texts = folder / "graph/000001.texts"
    whole = texts.read_bytes()
    harm(texts, "garbled", whole.index(b"x" * 9000, 40_000))
    onomast("status")
    assert "garbled between bytes" in onomast("backup", "backup.zip", code=1).stderr
    assert_refused(onomast, folder)
    assert [each.way_back for each in check(folder).problems] == ["previous-generation"]
    texts.write_bytes(whole)
    onomast("link")
    assert not (folder / "graph/suspect").exists()


def test_checksums_grow_with_their_file_and_writers_take_its_parts_in_turn(tmp_path):
    data, path = bytes(range(100)), tmp_path / "file"
    path.write_bytes(data)
    grown = Checksums(8).extended([data[:3], b"", data[3:5], data[5:16], data[16:]])
    assert grown == Checksums.of(path, 8)
    assert grown.crc32[-4:] == zlib.crc32(data[96:]).to_bytes(4)
    harm(path, "garbled", 42)
    grown.verify(path, budget=16)
    grown.verify(path, budget=16, turn=1)
    with pytest.raises(StoreDamagedError, match="between bytes 40 and 48"):
        grown.verify(path, budget=16, turn=2)


def test_the_label_and_the_settings_are_not_lost_unnoticed(store, onomast, tmp_path):
    publish(store, A=[person("1", "Marlow, Ida")])
    (tmp_path / "more.mrk").write_text(person("4", "Later, Lena"))
    label, copy = store.folder / "store.json", store.folder / "store-copy.json"
    written = label.read_bytes()

    def without_uri(*arguments, code=0):
        return onomast(*arguments, code=code, env={"ONOMAST_NEO4J_URI": ""})

    for how in HARMS:
        with harmed(label, how):
            assert_refused(without_uri, store.folder)
        harm(copy, how)
        Store(store.folder).close()
        assert copy.read_bytes() == written
    label.unlink()
    assert repaired(without_uri) == [(str(label), "repair")]
    assert label.read_bytes() == written
    with harmed(store.settings_path, "removed"):
        assert_refused(onomast, store.folder)
        assert [each.way_back for each in check(store.folder).problems] == ["settings"]
    store.settings_path.write_text("base_url = ")
    assert [each.way_back for each in check(store.folder).problems] == ["settings"]


@pytest.mark.parametrize("neo4j_uri", [pytest.param("neo4j", marks=pytest.mark.neo4j)], indirect=True)
def test_what_is_deleted_in_neo4j_is_noticed(store, onomast, neo4j_server, empty_neo4j, tmp_path):
    fill(store)
    (tmp_path / "more.mrk").write_text(person("4", "Later, Lena"))
    backup(store, tmp_path / "whole.zip")
    assert check(store.folder).problems == []
    with neo4j.GraphDatabase.driver(store.neo4j, auth=(neo4j_server.user, neo4j_server.password)) as driver:

        def cause_after(query):
            driver.execute_query(query)
            (problem,) = check(store.folder).problems
            assert problem.way_back == "backup"
            return problem.cause

        assert "0 of its 1 entries of 'decisions'" in cause_after("MATCH (e:OnomastEntry) DELETE e")
        assert_refused(onomast, store.folder)
        for node, words in (
            ("Authority {key: 'A:2'}", "2 MEMBER_OF relationships for 3"),
            ("Cluster {key: 3}", "2 Cluster nodes for 3"),
            ("OnomastCluster {key: 3}", "1 of the 3 ids"),
            ("OnomastAuthority {key: 'A:2'}", "A:2, which is published at id 1"),
        ):
            assert words in cause_after(f"MATCH (n:{node}) DETACH DELETE n")
    empty_neo4j()
    assert_refused(onomast, store.folder)
    assert "does not hold the graph" in onomast("check", code=1).stdout
    onomast("restore", "whole.zip")
    assert (members(store), check(store.folder).problems) == (MEMBERS, [])


@pytest.mark.one_engine
@pytest.mark.slow
def test_a_store_of_the_first_release_is_checked_as_it_is(tmp_path, onomast):
    unpack("embedded.tar.xz", folder := tmp_path / "store")
    (tmp_path / "more.mrk").write_text(person("4", "Later, Lena"))
    previous, current = sorted(folder.glob("graph/*.lbug"))
    previous.unlink()
    previous.with_suffix(".json").unlink()
    before = contents(folder)
    assert "without checksums" in onomast("check").stdout
    assert contents(folder) == before
    with harmed(folder / "journal.sqlite", "removed"):
        assert "0 of its" in onomast("link", code=1).stderr
    (texts,) = folder.glob("graph/*.texts")
    for path in texts, current:
        data = path.read_bytes()
        path.write_bytes(data[: len(data) // 2].ljust(len(data), b"\xff"))
        assert f"{path}: garbled" in onomast("link", code=1).stderr
        path.write_bytes(data)
    assert contents(folder).keys() == before.keys()


def test_damaged_indexes_are_built_again_and_health_says_so_meanwhile(store, monkeypatch):
    publish(store, A=[person("1", "Marlow, Ida")])
    indexes = store.folder / "indexes"
    with application(store) as app:
        client, during = app.test_client(), []

        def answers():
            return client.get(COUNT).text, client.get("/viaf/AutoSuggest?query=marlow").json["result"]

        expected, build = answers(), TripleIndex._build
        monkeypatch.setattr(
            TripleIndex, "_build", lambda *given: during.append(client.get("/health").json["status"]) or build(*given)
        )
        for how in "removed", "garbled":
            for pattern in "search/*.term", "sparql/*/[0-9]*/*.sst":
                harm(max(indexes.glob(pattern), key=lambda path: path.stat().st_size), how)
            catch_up(app)
            assert (answers(), client.get("/health").json["status"]) == (expected, "ok")
        assert during == ["degraded", "degraded"]


@pytest.mark.one_engine
@pytest.mark.slow
def test_check_finds_damage_to_each_file_of_the_indexes_and_dumps(folder, onomast, monkeypatch):
    with Store(folder) as store:
        dump, manifest = save_dump(store, Uris(BASE, store.settings.sources), pytest.fail)
        with application(store) as app, harmed(dump / manifest.names[0], "cut"):
            assert "There is no dump yet" in app.test_client().get("/viaf/data/").text
    assert check(folder).problems == []
    (triples,) = folder.glob("indexes/sparql/*/[0-9]*")
    for index in folder / "indexes/search", triples:
        files = [path for path in index.iterdir() if path.stat().st_size and not path.name.startswith("LOG")]
        assert len(files) > 5
        for path, how in ((path, how) for path in files for how in HARMS):
            with harmed(path, how), pytest.raises(StoreDamagedError):
                IndexFiles().verify(index)
    damaged = [folder / "indexes/search/meta.json", triples / "CURRENT", dump / manifest.names[0]]
    for path in damaged:
        harm(path, "garbled")
    assert repaired(onomast) == [(str(path), "index") for path in damaged]


def test_health_tells_of_damage_under_a_running_server(folder):
    with Store(folder) as store, application(store, sparql=False) as app:
        client = app.test_client()
        for name in "graph/current", "graph/000004.json", "journal.sqlite", "graph/000001.texts":
            for how in "garbled", "emptied":
                assert client.get("/health").json["status"] == "ok"
                with harmed(folder / name, how):
                    health = client.get("/health")
                    assert (health.status_code, health.json["status"]) == (503, "damaged"), (name, how)
                    assert str(folder) not in health.text
        harm(folder / "graph/000001.texts", "garbled")
        assert client.get("/viaf/1/viaf.json").status_code == 503

"""Kills, a full disk, and a server that goes away."""

import importlib.util
import json
import socket
import subprocess
import sys
import threading
from pathlib import Path

import neo4j
import pytest
from command_line import PROGRAM
from neo4j_server import LocalServer
from onomast.cypher.server import bulk, connection
from onomast.cypher.store import Store
from onomast.cypher.stored.clusters import all_clusters
from onomast.linker.pipeline.steps import link
from onomast.linker.status import status
from onomast.ontology.errors import StoreError
from records import load_records, members, person

WORK = "672  \\0$aThe voyage of the silent cartographer"


def people(count):
    return [person(f"p{number}", f"Writer{number}, Anne") for number in range(count)]


@pytest.mark.slow
def test_a_killed_writer_leaves_the_old_state_or_the_new(tmp_path, neo4j_uri, request):
    spec = importlib.util.spec_from_file_location("kills", Path(__file__).parents[2] / "bench" / "kills.py")
    spec.loader.exec_module(kills := importlib.util.module_from_spec(spec))
    erase = request.getfixturevalue("empty_neo4j") if neo4j_uri else lambda: None
    found = list(kills.run_kills(kills.Trial(tmp_path, neo4j_uri, erase, persons=60), kills=3, seed=1))
    assert [task for task, _ in found] == ["load", "link", "restore"]


@pytest.mark.parametrize("room", [20_000, 3_000_000, "for the copy"])
@pytest.mark.slow
def test_a_full_disk_is_a_clear_error_and_loses_nothing(tmp_path, room):
    """A limit on the size of files makes writes fail as a full disk does: while staging, or in the engine."""
    resource = pytest.importorskip("resource")
    with Store(tmp_path / "store", create=True) as store:
        load_records(store, "A", *people(3))
        (tmp_path / "more.mrk").write_text("".join(people(4000)))
        if in_engine := room == "for the copy":
            (tmp_path / "more.mrk").write_text("".join(people(50)))
            room = max(path.stat().st_size for path in store.folder.glob("graph/*.lbug")) + 50_000
        result = subprocess.run(
            [
                Path(sys.executable).with_name("onomast"),
                "load",
                "--source=A",
                "--store=store",
                "--workers=1",
                "more.mrk",
            ],
            cwd=tmp_path,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
            capture_output=True,
            text=True,
        )
        assert (result.returncode, len(result.stderr.splitlines())) == (1, 1), result.stderr
        assert "free space" in result.stderr
        assert "committed" not in result.stderr
        assert not in_engine or "The store is as it was" in result.stderr
        assert status(store).persons == 3
        assert load_records(store, "A", *people(4000)).stored == 3997


def test_a_limit_on_addresses_leaves_room_to_write(tmp_path):
    resource = pytest.importorskip("resource")
    (tmp_path / "more.mrk").write_text("".join(people(3)))
    result = subprocess.run(
        [PROGRAM, "load", "--source=A", "--store=store", "more.mrk"],
        cwd=tmp_path,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30)),
        capture_output=True,
        text=True,
    )
    assert (result.returncode, "3 stored" in result.stdout) == (0, True), result.stderr


@pytest.mark.slow
def test_sigterm_leaves_no_partial_dump_and_no_warning(tmp_path):
    """The dump is held up once its workers have begun, so that the signal surely comes in the middle."""
    with Store(tmp_path / "store", create=True) as store:
        load_records(store, "A", *people(1))
        link(store)
    program = """
import time
from onomast.cli.main import main
from onomast.publish.dumps import writer

def written_pages(graph, uris, wanted, workers):
    print(sum(workers.map(abs, range(9))), flush=True)
    time.sleep(600)

writer.written_pages = written_pages
main()
"""
    command = [sys.executable, "-c", program, "dump", "--store=store", "--workers=2", "--base-url=http://a.test", "-o."]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline() == "36\n"
        assert len(list(tmp_path.glob(".partial-*"))) == 1
        process.terminate()
        assert process.communicate(timeout=120) == ("", "")
    assert (process.returncode, list(tmp_path.glob(".partial-*"))) == (143, [])


def test_neo4j_going_away_in_the_middle_of_a_run_loses_nothing(tmp_path, monkeypatch, own_neo4j):
    monkeypatch.setattr(bulk, "_BATCH_ROWS", 20)
    monkeypatch.setattr(connection, "_RETRY_SECONDS", 1)
    with LocalServer(tmp_path / "neo4j") as server:
        monkeypatch.setenv("ONOMAST_NEO4J_PASSWORD", server.password)
        take = bulk._take

        def take_until_the_third(transaction, key, **more):
            if key == 3:
                server.kill()
            return take(transaction, key, **more)

        with Store(tmp_path / "store", neo4j=server.uri, create=True) as store, monkeypatch.context() as patch:
            patch.setattr(bulk, "_take", take_until_the_third)
            with pytest.raises(StoreError, match="Neo4j does not answer"):
                load_records(store, "A", *people(100))
        server.start()
        with Store(tmp_path / "store") as store:
            assert status(store).persons == 100
            assert link(store).clusters == 100


def test_a_wrong_password_or_a_silent_server_gets_one_line(neo4j_server, empty_neo4j, tmp_path, monkeypatch):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        with pytest.raises(StoreError, match="does not answer"):
            Store(tmp_path / "store", neo4j=f"bolt://127.0.0.1:{unused.getsockname()[1]}", create=True)
    monkeypatch.setenv("ONOMAST_NEO4J_PASSWORD", "not-the-password")
    with pytest.raises(StoreError, match="refused the login"):
        Store(tmp_path / "store", neo4j=empty_neo4j(), create=True)
    assert not (tmp_path / "store").exists()


def test_a_database_with_someone_elses_data_is_refused(neo4j_server, empty_neo4j, tmp_path):
    uri = empty_neo4j()
    with neo4j.GraphDatabase.driver(uri, auth=(neo4j_server.user, neo4j_server.password)) as driver:
        driver.execute_query("CREATE (:Authority {key: 'theirs'})")
        with pytest.raises(StoreError, match="not Onomast's"):
            Store(tmp_path / "store", neo4j=uri, create=True)
        assert len(driver.execute_query("MATCH (n) RETURN n").records) == 1


@pytest.mark.slow
def test_a_reader_never_sees_half_a_cluster(store, onomast, tmp_path):
    for source in "AB":
        load_records(store, source, person("1", "Marlow, Ida"))
        (tmp_path / f"{source}.mrk").write_text(person("1", "Marlow, Ida", WORK))
    link(store)
    seen, stop = set(), threading.Event()

    def watch():
        while not stop.wait(0.05):
            with store.reading() as graph:
                first = next(all_clusters(graph))
            seen.add(json.dumps([(member.key, len(member.authority.titles)) for member in first.members]))

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        for source in "AB":
            onomast("load", "--source", source, f"{source}.mrk")
        onomast("link")
    finally:
        stop.set()
        watcher.join()
    assert seen - {'[["A:1", 1], ["B:1", 1]]'} == {'[["A:1", 0]]'}
    assert members(store) == {1: ["A:1", "B:1"]}

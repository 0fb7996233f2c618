"""The commands, as they are run."""

import gzip
import json
import re
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pymarc
import pytest
import rdflib
import requests
from linked_data import SCHEMA, id_of, publish
from onomast.linker.pipeline.steps import link
from onomast.loader.ingest.steps import load
from onomast.publish.dumps import schedule
from onomast.publish.dumps.folder import DumpFolder
from onomast.publish.dumps.writer import save_dump
from onomast.publish.indexes.updater import TaskRunner
from onomast.publish.web.uris import Uris
from records import members, person
from running_server import BASE, running_server
from shared_data import shared


@contextmanager
def serving(*arguments):
    command = [Path(sys.executable).with_name("onomast"), *map(str, arguments), "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            line = next((line for line in process.stdout if line.startswith("Serving")), "")
            assert line, process.stderr.read()
            yield re.search(r"http://\S+(?=/ )", line)[0], process
        finally:
            process.send_signal(signal.SIGTERM)
            errors = process.communicate(timeout=60)[1]
    assert (process.returncode, errors) == (0, "")


@pytest.mark.slow
def test_serve_answers_and_ends_cleanly(sample):
    options = ("--base-url", f"{BASE}/x", "--rate-limit", 1, "--proxy", "127.0.0.1")
    with serving("serve", "--store", sample.folder, *options) as (address, _):

        def ask(client):
            return requests.get(f"{address}/viaf/1", headers={"X-Forwarded-For": client}, allow_redirects=False)

        assert ask("192.0.2.1").headers["Location"] == f"{BASE}/x/viaf/1/"
        assert [ask("192.0.2.2").status_code, ask("198.51.100.9, 192.0.2.1").status_code] == [303, 429]
        assert requests.get(f"{address}/sparql", {"query": "ASK {?s ?p ?o}"}).json()["boolean"]


@pytest.mark.slow
def test_the_demo_serves_and_gives_a_login():
    with serving("demo") as (address, process):
        assert "password" in process.stdout.readline()
        assert "Twain" in requests.get(f"{address}/viaf/sourceID/ELM|a112").text


@pytest.mark.one_engine
def test_serve_explains_what_stops_it(onomast, store):
    assert "onomast load" in onomast("serve", "--store", "nowhere", code=1).stderr
    assert "cannot be the base URL" in onomast("serve", "--base-url", "example.org", code=2).stderr
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "is in use" in onomast("serve", "--port", taken.getsockname()[1], code=1).stderr


@pytest.mark.one_engine
def test_the_exports_are_the_dumps(onomast, sample, tmp_path):
    report = json.loads(onomast("dump", "-o", "out", "--base-url", BASE, "--json").stdout)
    dumped = {file["name"][14:-3]: tmp_path / "out" / file["name"] for file in report["manifest"]["files"]}
    for kind, arguments in {
        "clusters-rdf.nt": ["rdf"],
        "links.txt": ["links"],
        "clusters.xml": ["xml"],
        "clusters.jsonl": ["jsonl"],
        "persist-rdf.xml": ["redirects"],
        "links.sssom.tsv": ["sssom"],
        "clusters-marc21.xml": ["marc"],
        "beacon-ELM.txt": ["beacon", "--source", "ELM"],
    }.items():
        exported = onomast("export", *arguments, "--base-url", BASE).stdout
        assert exported == gzip.decompress(dumped[kind].read_bytes()).decode(), kind
    assert "URIs begin with" in onomast("export", "marc", "-o", "all.mrc").stderr
    assert len(list(pymarc.MARCReader((tmp_path / "all.mrc").read_bytes()))) == len(members(sample))
    assert "ELM, ISNI, LINDE, SAULE" in onomast("export", "beacon", "--source", "LC", code=1).stderr


@pytest.mark.one_engine
def test_a_record_too_long_for_iso_2709_is_named(onomast, store, tmp_path):
    variants = [f"400  1\\$aName {at} {'x' * 400}" for at in range(300)]
    publish(store, A=[person("1", "Aldous, Ann", *variants), person("2", "Brook, Bea")])
    assert "Cluster 1 is left out" in onomast("export", "marc", "-o", "all.mrc").stderr
    assert [record["001"].data for record in pymarc.MARCReader((tmp_path / "all.mrc").read_bytes())] == ["viaf2"]


@pytest.mark.one_engine
def test_a_dump_is_due_once_a_day_if_the_data_has_changed(store, monkeypatch):
    uris = Uris(BASE, store.settings.sources)

    def due():
        with store.reading() as graph:
            return schedule.is_due(DumpFolder(store, uris), graph)

    assert not due()
    publish(store, A=[person("1", "Aldous, Ann")])
    assert due()
    _, dump = save_dump(store, uris, pytest.fail)
    publish(store, A=[person("2", "Brook, Bea")])
    for time, expected in ((dump.made, False), ("2999-01-01T00:00:00Z", True)):
        monkeypatch.setattr(schedule, "now", lambda time=time: time)
        assert due() is expected


def test_a_failing_background_task_is_logged_once_and_retried(caplog):
    faults = [OSError("disk full"), OSError("disk full")]

    class Index:
        def catch_up(self):
            if faults:
                raise faults.pop()

    following, failing = TaskRunner(Index()), []
    for _ in range(3):
        following.attempt()
        failing.append(bool(following.failure))
    assert failing == [True, True, False]
    assert caplog.messages == ["Index is behind, and will try again: disk full"]


@pytest.mark.one_engine
@pytest.mark.slow
def test_rdflib_finds_lc_from_a_real_persons_uri(store):
    load(store, "LC", [shared("data/native/lc-authorities.mrc.gz")])
    link(store)
    keys = [key for own in members(store).values() for key in own]
    assert len(keys) == 3621
    with running_server(store) as server:
        for key in keys[::900]:
            uri = rdflib.URIRef(f"{server.url}/viaf/{id_of(store, key)}")
            graph = rdflib.Graph().parse(uri)
            assert (uri, SCHEMA.sameAs, rdflib.URIRef(f"http://id.loc.gov/authorities/names/{key[3:]}")) in graph
            assert (uri, rdflib.OWL.sameAs, rdflib.URIRef(f"http://id.loc.gov/rwo/agents/{key[3:]}")) in graph
        count = requests.get(f"{server.url}/sparql", {"query": "SELECT (COUNT(*) AS ?n) { ?c a skos:Concept }"})
        assert count.json()["results"]["bindings"][0]["n"]["value"] == "3621"

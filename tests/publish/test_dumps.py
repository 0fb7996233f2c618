"""The dumps at /viaf/data/."""

import csv
import gzip
import hashlib
import io
import json
import re

import pymarc
import pytest
import rdflib
import yaml
from linked_data import fetch, id_of, violations
from lxml import etree
from onomast.cypher.stored.clusters import links
from onomast.ontology.links import Verdict
from onomast.publish.dumps import schedule, writer
from onomast.publish.dumps.folder import DumpFolder
from onomast.publish.dumps.writer import save_dump
from onomast.publish.web.uris import Uris
from records import members
from running_server import BASE, application
from shared_data import shared


@pytest.fixture(scope="module")
def client(module_sample):
    """The server makes its first dump by itself."""
    with application(module_sample, dumps=True) as app:
        for _ in range(10):
            if app.test_client().get("/viaf/data/", headers={"Accept": "application/json"}).status_code == 200:
                break
        yield app.test_client()


@pytest.fixture(scope="module")
def files(client):
    """Found as scripts find VIAF's: by their absolute addresses on the page."""
    found = re.findall(rf'"({BASE}/viaf/data/viaf-[0-9]{{8}}-([^"]+)\.gz)"', client.get("/viaf/data/").text)
    return {kind: gzip.decompress(client.get(address).data) for address, kind in found}


def test_checksums_ranges_and_validators(client):
    manifest = client.get("/viaf/data/", headers={"Accept": "application/json"}).json
    stem = f"/viaf/data/viaf-{manifest['made'][:10].replace('-', '')}"
    assert client.get(f"{stem}-manifest.json").json == manifest
    sums = [line.split("  ") for line in client.get(f"{stem}-sha256sums.txt").text.splitlines()]
    assert sums == [[file["sha256"], file["name"]] for file in manifest["files"]]
    for checksum, name in sums:
        whole = client.get(f"/viaf/data/{name}", headers={"Accept-Encoding": "gzip"})
        assert hashlib.sha256(whole.data).hexdigest() == checksum
        assert "Content-Encoding" not in whole.headers
    assert client.get(f"/viaf/data/{name}", headers={"Range": "bytes=5-"}).data == whole.data[5:]
    assert client.get(f"/viaf/data/{name}", headers={"If-None-Match": whole.headers["ETag"]}).status_code == 304
    for missing in ("viaf-19990101-links.txt.gz", "..%2Fstore.json", "maker.lock"):
        assert client.get(f"/viaf/data/{missing}").status_code == 404
    description = fetch(client, "/viaf/data/")
    assert len(list(description.objects(None, rdflib.DCAT.downloadURL))) == len(sums)
    assert violations(client, description) == ""


def test_links(files, module_sample):
    shape = re.compile(r"https?://\S+/viaf/([0-9]+)\t([\w-]+)([|@])(.+)")
    assert all(map(shape.fullmatch, shared("data/protocols/viaf/links-sample.txt").read_text("utf-8").splitlines()))
    found = {}
    for line in files["links.txt"].decode().splitlines():
        number, source, mark, record = shape.fullmatch(line).groups()
        if mark == "|":
            found.setdefault(int(number), []).append(f"{source}:{record}")
    assert found == members(module_sample)


def test_xml_and_json_lines(files, module_sample):
    rows = [line.split(b"\t", 1) for line in files["clusters.xml"].splitlines()]
    sources = {int(number): etree.fromstring(xml).findall("{*}sources/{*}source") for number, xml in rows}
    from_xml = {number: [one.text.replace("|", ":") for one in own] for number, own in sources.items()}
    clusters = map(json.loads, files["clusters.jsonl"].splitlines())
    from_json = {int(one["id"]): [f"{m['source']}:{m['record']}" for m in one["members"]] for one in clusters}
    assert from_xml == from_json == members(module_sample)


def test_both_rdf_dumps_are_one_graph(files):
    from_xml = rdflib.Graph()
    for line in files["clusters-rdf.xml"].splitlines():
        from_xml.parse(data=line.split(b"\t", 1)[1], format="xml")
    assert set(from_xml) == set(rdflib.Graph().parse(data=files["clusters-rdf.nt"], format="nt"))
    assert len(from_xml) == files["clusters-rdf.nt"].count(b"\n") > 1000


def test_marc(files, module_sample):
    schema = etree.XMLSchema(file=str(shared("data/protocols/xsd/MARC21slim.xsd")))
    schema.assertValid(etree.fromstring(files["clusters-marc21.xml"]))
    binary = list(pymarc.MARCReader(files["clusters-marc21.iso"]))
    from_xml = pymarc.parse_xml_to_array(io.BytesIO(files["clusters-marc21.xml"]))
    assert [record.as_dict()["fields"] for record in binary] == [record.as_dict()["fields"] for record in from_xml]
    assert [record["001"].data for record in binary] == [f"viaf{number}" for number in members(module_sample)]


def test_beacon(files, module_sample):
    head, body = files["beacon-ELM.txt"].decode().split("\n\n")
    assert head.startswith(
        f"#FORMAT: BEACON\n#PREFIX: https://elm.example.org/authorities/{{+ID}}\n#TARGET: {BASE}/viaf/\n"
    )
    assert f"a112||{id_of(module_sample, 'ELM:a112')}" in body.splitlines()
    assert len(body.splitlines()) == sum(key[:4] == "ELM:" for keys in members(module_sample).values() for key in keys)


def test_sssom(files, module_sample):
    lines = files["links.sssom.tsv"].decode().splitlines()
    header = yaml.safe_load("\n".join(line[1:] for line in lines if line[0] == "#"))
    rows = list(csv.DictReader((line for line in lines if line[0] != "#"), delimiter="\t"))
    assert header["curie_map"]["ELM"] == "https://elm.example.org/authorities/"
    predicates = {Verdict.CONFIRMED: "skos:exactMatch", Verdict.PROBABLE: "skos:closeMatch"}
    with module_sample.reading() as graph:
        expected = [(one.left, predicates[one.verdict], one.right) for one in links(graph, list(predicates))]
    assert sorted((row["subject_id"], row["predicate_id"], row["object_id"]) for row in rows) == sorted(expected)
    assert all(0 < float(row["confidence"]) <= 1 for row in rows)


def test_old_dumps_go_and_a_failed_one_changes_nothing(module_sample, monkeypatch):
    uris = Uris("http://shelf.example", module_sample.settings.sources)
    dump_folder = DumpFolder(module_sample, uris)

    def kept():
        with module_sample.reading() as graph:
            return [manifest.made for _, manifest in dump_folder.dumps(graph)]

    for time in ("01T10", "02T10", "03T10", "03T11"):
        monkeypatch.setattr(writer, "now", lambda time=time: f"2020-01-{time}:00:00Z")
        save_dump(module_sample, uris, pytest.fail)

    def disk_full(*_):
        raise OSError(28, "No space left on device")

    with pytest.raises(OSError, match="No space"):
        save_dump(module_sample, uris, pytest.fail, disk_full)
    assert kept() == ["2020-01-03T11:00:00Z", "2020-01-02T10:00:00Z"]
    assert not (module_sample.folder / "dumps" / "draft").exists()
    with module_sample.reading() as graph:
        assert not schedule.is_due(dump_folder, graph), "days have passed, but nothing has changed"

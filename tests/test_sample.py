"""The bundled sample reads cleanly and agrees with itself."""

import re
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from msgspec.structs import replace
from onomast.cypher.settings import read_settings
from onomast.loader.dialects import extract
from onomast.loader.formats import Read, chunks, parse
from onomast.ontology.records import Authority, TitleRecord

SAMPLE = Path(__file__).resolve().parents[1] / "cli" / "sample"


@pytest.fixture(scope="module")
def records():
    found = {}
    for path in SAMPLE.glob("*-*.mrk"):
        for item in (item for chunk in chunks(path) for item in parse(chunk)):
            assert isinstance(item, Read), item
            facts = extract(item.record, path.name.partition("-")[0])
            assert isinstance(facts, Authority if "authorities" in path.name else TitleRecord)
            assert found.setdefault(facts.key, facts) is facts
    return found


def test_every_link_leads_to_the_heading_that_it_names(records):
    linked = [
        name
        for record in records.values()
        for name in (record.related if isinstance(record, Authority) else [each.name for each in record.mentions])
        if name.links
    ]
    assert len(linked) > 100
    # Names in title records are put together from their parts, so the headings are compared in that form.
    headings = [replace(records[name.links[0]].heading, written=()).text for name in linked]
    assert headings == [replace(name, written=()).text for name in linked]


def test_the_readme_tells_of_these_records(records):
    text = (SAMPLE / "README.md").read_text("utf-8")
    persons = sum(isinstance(record, Authority) for record in records.values())
    assert f"{persons} authority records and {len(records) - persons} title records" in text
    named = set(re.findall(r"`([A-Z]+:\w+)`", text))
    assert named
    assert named <= records.keys()


def test_no_record_passes_for_a_real_librarys(records):
    sources = read_settings(SAMPLE / "onomast.toml").sources
    uris = [sources.same_as_uri(key) for key, record in records.items() if isinstance(record, Authority)]
    assert {urlsplit(uri).hostname for uri in uris} == {f"{code}.example.org" for code in ("elm", "linde", "saule")}

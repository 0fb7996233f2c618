"""Input past a limit is refused quickly and clearly, by a process whose memory and time are capped."""

import bz2
import gzip
import io
import json
import subprocess
import sys
import zipfile

import pytest
from formats.carriers import collection, fields_of, items, marc_json, person
from onomast import writers
from onomast.loader.formats import Rejected, limits

MEGABYTE = 1 << 20
CAPPED = """
import resource
resource.setrlimit(resource.RLIMIT_DATA, (400 << 20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
from onomast.cli.main import main
main()
"""
GOOD = person(1)
ISO, XML, JSON, MRK = writers.iso2709(GOOD), writers.marcxml(GOOD), marc_json(GOOD), writers.mrk(GOOD).encode()
PICA, PLAIN = b"002@ \x1f0Tp1\x1e003@ \x1f01\x1e\n", b"002@ $0Tp1\n003@ $01\n\n"


def inspected(data):
    return subprocess.run([sys.executable, "-c", CAPPED, "inspect", "--json", "-"], input=data, capture_output=True)


def refusal(data):
    run = inspected(data)
    assert (run.returncode, run.stdout, run.stderr.count(b"\n")) == (1, b"", 1), run.stderr
    return run.stderr.decode()


@pytest.mark.parametrize(
    "start",
    [
        ISO + ISO[:-2],
        b"<collection>" + XML + XML[:-40],
        JSON + JSON[:-40],
        MRK + MRK[:-2],
        PICA + PICA[:-2],
        b"id,name\n1,",
    ],
    ids=["ISO 2709", "XML", "JSON", "mrk", "PICA", "CSV"],
)
@pytest.mark.slow
def test_a_record_without_end(start):
    endless = gzip.compress(start) + gzip.compress(b"x" * MEGABYTE) * 2000
    assert "2 runs past the limit of 16 MB" in refusal(endless)


def in_zip(method):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        archive.writestr("a", ISO + bytes(80 * MEGABYTE))
    return buffer.getvalue()


@pytest.mark.parametrize(
    "bomb",
    [
        lambda: gzip.compress(ISO) + gzip.compress(bytes(16 * MEGABYTE)) * 300,
        lambda: bz2.compress(ISO) + bz2.compress(b"\n" * 4 * MEGABYTE) * 5000,
        lambda: gzip.compress(ISO * 3 + b"x\x1d" * 8 * MEGABYTE),
        lambda: in_zip(zipfile.ZIP_BZIP2),
        lambda: in_zip(zipfile.ZIP_DEFLATED),
    ],
    ids=["gzip", "bzip2", "tiny records", "zip with bzip2", "zip"],
)
@pytest.mark.slow
def test_a_compression_bomb(bomb):
    assert "expands past the limit" in refusal(bomb())


def test_too_many_layers():
    data = ISO
    for _ in range(limits.ARCHIVE_NESTING + 1):
        data = gzip.compress(data)
    assert "past the limit of 4 layers" in refusal(data)


def entities_file(declarations, use):
    body = collection([XML, XML.replace(b"ller", use), XML]).partition(b"\n")[2]
    return b"<!DOCTYPE collection [%b]>%b" % (declarations, body)


LAUGHS = b'<!ENTITY e0 "ha">' + b"".join(b'<!ENTITY e%d "%b">' % (n + 1, b"&e%d;" % n * 10) for n in range(12))
MANY = 1_000_000
EXCESSES = {
    "ISO 2709 subfields": (lambda: ISO + ISO.replace(b"\x1fd", b"\x1fa" * 7 * MANY) + ISO, "subfields"),
    "ISO 2709 fields": (
        lambda: ISO + ISO[:24] + b"670000100000" * MANY + b"\x1e" * (MANY + 1) + b"\x1d" + ISO,
        "fields",
    ),
    "XML fields": (lambda: collection([XML, b"<record>%b</record>" % (b"<datafield/>" * MANY), XML]), "fields"),
    "XML nesting": (
        lambda: collection([XML, XML.replace(b"ller", b"<a>" * 50_000 + b"</a>" * 50_000), XML]),
        "nesting",
    ),
    "XML entities": (lambda: entities_file(LAUGHS, b"&e12;"), "entities are refused"),
    "JSON nesting": (
        lambda: b"\n".join([JSON, b'{"fields":' + b"[" * 100_000 + b"]" * 100_000 + b"}", JSON]),
        "nesting",
    ),
    "JSON fields": (lambda: b"\n".join([JSON, b'{"fields":[' + b"{}," * 4 * MANY + b"{}]}", JSON]), "fields"),
    "mrk fields": (lambda: MRK + MRK[:-1] + b"=670  \\\\$a\n" * 100_000 + b"\n" + MRK, "fields"),
    "PICA fields": (lambda: PICA + PICA[:-1] + b"046G \x1fa\x1e" * MANY + b"\n" + PICA, "fields"),
    "plain PICA subfields": (lambda: PLAIN + PLAIN[:-2] + b"$a" * 7 * MANY + b"\n\n" + PLAIN, "subfields"),
    "CSV columns": (lambda: b"id,name\n1,a\n" + b"x," * 7 * MANY + b"\n2,b\n", "columns"),
}


@pytest.mark.parametrize("excess", EXCESSES)
@pytest.mark.slow
def test_a_record_past_a_limit_is_rejected_alone(excess):
    make, word = EXCESSES[excess]
    run = inspected(make())
    assert run.returncode == 0, run.stderr
    report = json.loads(run.stdout)
    assert (report["records"], report["rejected"]) == (2, 1)
    assert any("record 2 is rejected" in message and word in message for message in report["messages"])


def test_external_entities_are_never_read(tmp_path):
    secret = tmp_path / "secret"
    secret.write_text("hidden")
    found = items(entities_file(b'<!ENTITY x SYSTEM "%b">' % secret.as_uri().encode(), b"&x;"))
    assert isinstance(found[1], Rejected)
    assert "hidden" not in repr(found)


def test_a_plain_entity_of_the_documents_own_is_expanded():
    assert fields_of(items(entities_file(b'<!ENTITY x "ll&#101;r">', b"&x;"))) == [GOOD.fields] * 3

"""`inspect` on the real files."""

import csv
import json
import subprocess
import sys
import unicodedata

import pytest
from click.testing import CliRunner
from formats.carriers import oai, oai_slot, people, person, reads, written
from onomast import writers
from onomast.cli.main import onomast
from onomast.ontology.source_record import SourceRecord
from shared_data import shared


def run(*arguments, data=None):
    return CliRunner().invoke(onomast, ["inspect", *map(str, arguments)], input=data, catch_exceptions=False)


def report(path, data=None):
    return json.loads(run(path, "--json", data=data).stdout)


def form(name):
    return next(shared("data/forms").glob(f"*/{name}"))


def test_every_file_of_the_manifest_has_its_true_count():
    folder = shared("data/forms")
    with (folder / "MANIFEST.tsv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if "vectors" not in row["format"]]
    assert len(rows) > 40
    found = {row["path"]: report(folder / row["path"])["records"] for row in rows}
    assert found == {row["path"]: int(row["records"]) for row in rows}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("1251.dat", "Ильина, Татьяна Николаевна"),
        ("utf8_without_leader_flag.dat", "De la solitude à la communauté."),
        ("marc8_accented_chars.marc", "Serreau, Geneviève."),
        ("escaped_character_reference.marc8.marc", "\ufffd"),
        ("short.bnr.1993.mrc", "Bucureşti"),
        ("brkrtest.mrk", "Łódź"),
    ],
)
def test_text_of_real_files(name, text):
    fields = [field for read in reads(form(name).read_bytes()) for field in read.record.fields]
    assert any(text in unicodedata.normalize("NFC", value) for field in fields for _, value in field.subfields)


@pytest.mark.parametrize(
    "names",
    [
        ("brkrtest.mrc", "brkrtest_UTF8.mrc", "brkrtest.mrk"),
        ("utf8_with_leader_flag.dat", "utf8_without_leader_flag.dat"),
        ("test_data.utf8.mrc", "test_data.utf8.json"),
        ("ada.dat", "ada.plain", "ada.xml"),
        ("pica.plain", "pica.json"),
    ],
)
def test_siblings_give_the_same_facts(names):
    first, *others = (run(form(name), "--records").stdout.splitlines() for name in names)
    assert first
    assert others == [first] * len(others)


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("lc-authorities.mrc.gz", {"records": 5000, "persons": 3682, "titles": 0}),
        ("gnd-authorities-k10plus.mrc.gz", {"records": 652, "persons": 400}),
        ("gnd-authorities.pica.gz", {"records": 900, "container": "PICA+ normalized", "packing": ["gzip"]}),
    ],
)
def test_native_files(name, counts):
    found = report(shared(f"data/native/{name}"))
    assert {key: found[key] for key in counts} == counts
    assert (found["rejected"], found["encoding"]) == (0, "UTF-8")


def test_deleted_records_and_those_without_an_id_are_counted():
    nameless = SourceRecord("marc", person(2).fields[1:], person(2).leader)
    slots = [oai_slot(1, writers.marcxml(person(1))), oai_slot(2, writers.marcxml(nameless))]
    found = report("-", oai([*slots, oai_slot(3, status=b' status="deleted"')]))
    assert [found[key] for key in ("records", "persons", "deleted", "unusable", "rejected")] == [3, 2, 1, 1, 0]
    assert found["warnings"] == {"unusable record": 1}


def test_the_report_for_people():
    text = run("-", data=written("ISO 2709", people("ISO 2709"))[:-9]).stdout
    assert "Records    2 (persons 2, titles 0, other kinds 0)\nRejected   1\nWarnings   cut short (1)\n" in text
    assert "standard input, record 3 is rejected: the file is cut short" in text


def test_exit_codes(tmp_path):
    assert run("-", "--encoding", "klingon").exit_code == 2
    command = [sys.executable, "-c", "from onomast.cli.main import main; main()", "inspect", "missing.mrc"]
    failed = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)
    assert (failed.returncode, failed.stderr.count("\n")) == (1, 1)
    assert list(tmp_path.iterdir()) == []

"""What is written is read again, and damage stays in its record."""

import io
import pickle
import shutil
import subprocess

import pymarc
import pytest
from formats.carriers import CARRIERS, LEADER, MARC, PICA, fields_of, items, people, person, reads, written
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from onomast import writers
from onomast.loader.formats import Notice, Read, Rejected, chunks_of, parse, streams
from onomast.ontology.errors import UnreadableInputError, UnusableRecordError
from onomast.ontology.source_record import Field, SourceRecord
from shared_data import lacking

seeded = settings(derandomize=True, deadline=None, max_examples=25, suppress_health_check=list(HealthCheck))
WORDS = [
    "Müller",
    "Mu\u0308ller",
    "Чехов",
    "魯迅",
    "\x98Der\x9c ",
    "\x85",
    "\u2028",
    "𝔘",
    "{acute}",
    "</record>",
    '{"leader":',
]
texts = st.lists(st.sampled_from([*WORDS, *"$&<>\"'\\{}[]^#=, a1"]), max_size=6).map("".join)
subfields = st.lists(st.tuples(st.sampled_from("abz09"), texts), min_size=1, max_size=4).map(tuple)
marc_fields = st.builds(Field, st.sampled_from(["400", "670", "880"]), st.sampled_from(["  ", "1 ", " 0"]), subfields)
pica_fields = st.builds(Field, st.sampled_from(["028@", "046G", "209A"]), st.sampled_from(["", "01", "100"]), subfields)


@pytest.mark.parametrize("carrier", CARRIERS)
@seeded
@given(data=st.data())
def test_records_come_back_unchanged(carrier, data):
    records = [
        SourceRecord(base.syntax, (*base.fields, *more), base.leader)
        for base in people(carrier, 2)
        for more in [data.draw(st.lists(marc_fields if carrier in MARC else pica_fields, max_size=3))]
    ]
    if carrier == "Aleph sequential" and "$" in repr(records):
        return  # it has no escape for a dollar sign
    found = items(written(carrier, records))
    assert fields_of(found) == fields_of(records)
    assert [(item.position, item.warnings) for item in found] == [(1, ()), (2, ())]


@pytest.mark.parametrize("carrier", CARRIERS)
def test_container_is_named(carrier):
    (chunk,) = chunks_of(io.BytesIO(written(carrier, people(carrier))), "input")
    assert chunk.container == carrier.split(",")[0]
    assert list(parse(pickle.loads(pickle.dumps(chunk)))) == list(parse(chunk))


@pytest.mark.parametrize("carrier", CARRIERS)
def test_block_boundaries_do_not_matter(carrier, monkeypatch):
    records = people(carrier, 1200)
    monkeypatch.setattr(streams, "BLOCK", 1013)
    found = items(written(carrier, records))
    assert fields_of(found) == fields_of(records)
    assert [item.position for item in found] == list(range(1, 1201))


@pytest.mark.parametrize("carrier", CARRIERS)
@settings(seeded, max_examples=80)
@given(data=st.data())
def test_damage_leaves_the_neighbours_whole(carrier, data):
    write, join = CARRIERS[carrier]
    records = people(carrier, 4)
    parts = [write(record) for record in records]
    victim = data.draw(st.integers(0, 3))
    # A line break between two records belongs to both, as does Aleph's number on the line after it.
    body = parts[victim].rstrip(b"\n")
    start = data.draw(st.integers(18 if carrier == "Aleph sequential" else 0, len(body)))
    end = data.draw(st.integers(start, min(len(body), start + 60)))
    junk = data.draw(st.lists(st.sampled_from(b'\x00\x1d\x1e\x1f\xff\xc3\n<>&"{}[]$\\ 9x'), max_size=4).map(bytes))
    parts[victim] = body[:start] + junk + body[end:] + parts[victim][len(body) :]
    found = fields_of(items(join(parts)))
    assert [record.fields in found for record in records if record is not records[victim]] == [True] * 3


@pytest.mark.parametrize("carrier", CARRIERS)
def test_a_file_cut_anywhere_keeps_its_whole_records_and_says_so(carrier):
    write, _ = CARRIERS[carrier]
    records = people(carrier)
    data, last = written(carrier, records), write(records[2])
    start = data.index(last)
    for end in range(start + 1, start + len(last.rstrip(b"\n\x1d\x1e"))):
        if data[end - 1] in b"\n\x1e" and carrier.startswith(("MARCMaker", "Aleph", "PICA+")):
            continue  # a cut between two fields leaves no trace in these
        if carrier == "Aleph sequential" and end < start + 9:
            continue  # nothing shows yet whether the line belongs to the record before
        found = items(data[:end])
        assert fields_of(found)[:2] == fields_of(records[:2]), end
        assert any(isinstance(item, Rejected | Notice) and item.cut_short for item in found), end


@pytest.mark.parametrize("carrier", CARRIERS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_byte_order_marks_and_wide_encodings(carrier, encoding):
    records = people(carrier)
    found = items(written(carrier, records).decode().encode(encoding))
    assert fields_of(found) == fields_of(records)
    assert {item.encoding for item in found} == {encoding[:6].upper().rstrip("-")}


@pytest.mark.parametrize("carrier", CARRIERS)
@pytest.mark.parametrize("ending", [b"\r\n", b"\r"])
def test_other_line_endings(carrier, ending):
    records = people(carrier)
    found = items(written(carrier, records).replace(b"\n", ending))
    assert fields_of(found) == fields_of(records)
    assert len(found) == 3


@pytest.mark.parametrize("carrier", CARRIERS)
def test_files_joined_end_to_end(carrier):
    records = people(carrier, 4)
    found = items(b"".join(b"\xef\xbb\xbf" + written(carrier, half) for half in (records[:2], records[2:])))
    assert fields_of(found) == fields_of(records)
    assert all(isinstance(item, Read) for item in found)


def test_other_programs_read_what_is_written(tmp_path):
    record = person(1, "Чехов, <Антон> & $5")
    (parsed,) = pymarc.MARCReader(writers.iso2709(record))
    assert parsed["100"]["a"] == "Чехов, <Антон> & $5"
    if not shutil.which("yaz-marcdump"):
        lacking("needs yaz-marcdump: install the package yaz")
    for form, other, data in (
        ("marc", "marcxml", writers.iso2709(record)),
        ("marcxml", "marc", writers.marcxml(record)),
    ):
        (tmp_path / form).write_bytes(data)
        run = subprocess.run(
            ["yaz-marcdump", "-i", form, "-o", other, tmp_path / form], capture_output=True, check=True
        )
        assert fields_of(reads(run.stdout)) == [record.fields]
        assert b"<!--" not in run.stdout
    assert run.stdout == writers.iso2709(record)


def test_writers_say_that_the_text_is_unicode():
    marc8 = SourceRecord("marc", person(1).fields, LEADER[:9] + " " + LEADER[10:])
    assert writers.iso2709(marc8)[9:10] == b"a"
    coded = "19900101d1990    m  y0frey{}ba"
    fields = (Field("100", "  ", (("a", coded.format("0103    ")),)), Field("200", "1 ", (("a", "Été"),)))
    (read,) = reads(writers.iso2709(SourceRecord("marc", fields, "00000nam  2200000   450 ")))
    assert (read.record.leader[9], read.record.leader[20:], read.warnings) == (" ", "450 ", ())
    assert read.record.fields[0].first("a") == coded.format("50      ")


def test_separators_in_text_do_not_break_a_written_record():
    hostile = "a\x1e\x1d\x1fb\nc\x00"
    for carrier in ("ISO 2709", "MARCXML", "MARCMaker (.mrk)"):
        (read,) = items(written(carrier, [person(1, hostile)]))
        assert [code for code, _ in read.record.fields[1].subfields] == ["a", "d"]
    assert b"\n" not in writers.marcxml(person(1, hostile))
    for carrier in ("PICA+ normalized", "PICA+ plain"):
        record = SourceRecord("pica", (*people(carrier)[0].fields, Field("046G", "", (("a", hostile),))))
        (read,) = items(written(carrier, [record]))
        assert read.record.fields[-1].subfields == (("a", "a   b c\x00"),)


def test_a_record_of_another_syntax_is_refused():
    with pytest.raises(UnusableRecordError, match="PICA record cannot be written as MARC"):
        writers.iso2709(people(next(iter(PICA)))[0])
    with pytest.raises(UnusableRecordError, match="MARC record cannot be written as PICA"):
        writers.pica_plain(person(1))


def test_rejected_bytes_of_a_wide_file_are_the_files_own():
    data = written("PICA+ normalized", people("PICA+ plain")).replace(b"003@ \x1f0p2", b"003! \x1f0p2").decode()
    rejected = items(data.encode("utf-16"))[1]
    assert rejected.raw == (data.split("\n")[1] + "\n").encode("utf-16-le")


def test_an_unknown_encoding_is_refused():
    for name in ("klingon", "rot13", "cp037", "raw_unicode_escape"):
        with pytest.raises(UnreadableInputError, match="is unknown"):
            items(writers.iso2709(person(1)), name)

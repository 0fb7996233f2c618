"""Ways in which real files have broken other readers, one test for each."""

import unicodedata

import pytest
from formats.carriers import (
    LEADER,
    aleph,
    binary,
    collection,
    fields_of,
    items,
    oai,
    oai_slot,
    people,
    person,
    pica_person,
    reads,
    sru,
    written,
)
from onomast import writers
from onomast.loader.dialects import extract
from onomast.loader.formats import Gone, Notice, Read, Rejected
from onomast.ontology.errors import UnreadableInputError, UnusableRecordError
from onomast.ontology.source_record import Field, SourceRecord

FIRST, SECOND, THIRD = (person(number) for number in (1, 2, 3))
MIDDLE = writers.iso2709(SECOND)


def between_good_ones(raw, write=writers.iso2709, join=b"".join):
    """What becomes of these bytes. Their neighbours must come through whole."""
    first, *middle, last = items(join([write(FIRST), raw, write(THIRD)]))
    assert fields_of([first, last]) == fields_of([FIRST, THIRD])
    assert first.warnings == last.warnings == ()
    (found,) = middle
    return found


def in_xml(raw):
    return between_good_ones(raw, writers.marcxml, collection)


def name_of(read):
    return unicodedata.normalize("NFC", read.record.fields[1].first("a"))


def title_record(title):
    fields = (Field("001", text="t1"), Field("245", "10", (("a", title),)))
    return SourceRecord("marc", fields, "00000nam a2200000 c 4500")


@pytest.mark.parametrize("length", [b"%05d" % (len(MIDDLE) - 1), b"%05d" % (len(MIDDLE) + 9), b"00000", b"     "])
def test_the_record_length_is_only_a_hint(length):
    read = between_good_ones(length + MIDDLE[5:])
    assert (read.record.fields, read.warnings) == (SECOND.fields, ("wrong record length",))


def test_a_length_that_takes_in_the_next_record():
    assert between_good_ones(b"%05d" % (2 * len(MIDDLE)) + MIDDLE[5:]).record.fields == SECOND.fields


def test_lengths_that_count_letters_and_not_bytes():
    raw = binary(("001", b"p2"), ("100", b"1 \x1faM_ller"), ("670", b"  \x1faEins")).replace(b"_", "ü".encode())
    read = between_good_ones(raw)
    assert [field.first("a") for field in read.record.fields] == ["", "Müller", "Eins"]
    assert read.warnings == ("wrong record length", "wrong directory")


def test_a_directory_that_is_off_by_one():
    read = between_good_ones(MIDDLE.replace(b"001000300000", b"001000300001").replace(b"00003\x1e", b"00004\x1e"))
    assert (read.record.fields, read.warnings) == (SECOND.fields, ("wrong directory",))


@pytest.mark.parametrize("shifted", [False, True])
def test_a_directory_in_another_order_than_the_data(shifted):
    raw = MIDDLE[:24] + MIDDLE[36:48] + MIDDLE[24:36] + MIDDLE[48:]
    read = between_good_ones(raw.replace(b"1977", b"1977?") if shifted else raw)
    assert [(field.tag, field.text) for field in read.record.fields] == [("100", ""), ("001", "p2")]


def test_a_record_past_99999_bytes():
    notes = [("670", b"  \x1fa%04d" % number + b"x" * 900) for number in range(150)]
    read = between_good_ones(binary(("001", b"p2"), *notes, ("675", b"  \x1fa" + b"y" * 12_000)))
    assert [field.first("a")[:4] for field in read.record.fields[1:]] == [*(f"{n:04}" for n in range(150)), "yyyy"]


def test_a_length_of_six_digits():
    read = between_good_ones(b"1" + MIDDLE)
    assert (read.record.fields, read.record.leader[5:7]) == (SECOND.fields, "nz")


def test_an_oversize_record_or_field_is_never_written():
    with pytest.raises(UnusableRecordError, match=r"Record p1: it has 1[\d,]+ bytes.*MARCXML"):
        writers.iso2709(person(1, "A", *[Field("670", "  ", (("a", "x" * 9000),))] * 12))
    with pytest.raises(UnusableRecordError, match=r"Record p1: field 670 has 10,005 bytes.*MARCXML"):
        writers.iso2709(person(1, "A", Field("670", "  ", (("a", "é" * 5000),))))


@pytest.mark.parametrize("padding", [b"\n", b"\r\n", b"\0" * 900, b"   ", b"\x1a", b"\x1d", b"\xef\xbb\xbf"])
def test_padding_between_records_and_at_the_end(padding):
    found = items(b"".join(writers.iso2709(record) + padding for record in (FIRST, SECOND, THIRD)))
    assert [(item.record.fields, item.warnings) for item in found] == [(r.fields, ()) for r in (FIRST, SECOND, THIRD)]


def test_lost_and_stray_terminators():
    assert between_good_ones(MIDDLE[:-1]).record.fields == SECOND.fields
    assert name_of(between_good_ones(MIDDLE.replace(b", J", b",\x1dJ"))) == "Müller, Jürgen"
    assert name_of(between_good_ones(MIDDLE.replace(b", J", b",\x1eJ"))) == "Müller, Jürgen"
    assert len(reads(writers.iso2709(FIRST)[:-1] * 15_000)) == 15_000


@pytest.mark.parametrize("raw", [MIDDLE[:30], MIDDLE[:60], MIDDLE[:-5], MIDDLE[40:], b"Transfer complete."])
def test_what_is_no_record_is_rejected_byte_for_byte(raw):
    rejected = between_good_ones(raw)
    assert (type(rejected), rejected.position, rejected.raw, rejected.cut_short) == (Rejected, 2, raw, False)


def test_a_subfield_code_beyond_ascii():
    read = between_good_ones(binary(("001", b"p2"), ("100", "1 \x1féx\x1faDoe".encode())))
    assert (read.record.fields[1].subfields, read.warnings) == ((("é", "x"), ("a", "Doe")), ("odd subfield code",))


@pytest.mark.parametrize(
    ("lead", "indicators"), [("10\u200e\u200f", "10"), ("\u200e10", "10"), ("1", "1 "), ("", "  ")]
)
def test_too_much_or_too_little_before_the_first_subfield(lead, indicators):
    read = between_good_ones(binary(("001", b"p2"), ("100", f"{lead}\x1faDoe".encode())))
    assert (read.record.fields[1], read.warnings) == (Field("100", indicators, (("a", "Doe"),)), ("wrong indicators",))


def test_utf8_flagged_as_marc8():
    read = between_good_ones(MIDDLE[:9] + b" " + MIDDLE[10:])
    assert (name_of(read), read.encoding, read.warnings) == ("Müller, Jürgen", "UTF-8", ("wrong encoding flag",))


def test_marc8_flagged_as_utf8():
    raw = binary(("001", b"p2"), ("100", b"1 \x1faM\xe8uller, Ren\xe2e"))
    read = between_good_ones(raw)
    assert (name_of(read), read.encoding) == ("Müller, René", "MARC-8")
    assert read.warnings == ("guessed encoding", "wrong encoding flag")
    (overridden,) = reads(raw, "latin-1")
    assert (name_of(overridden), overridden.warnings) == ("Mèuller, Renâe", ())


@pytest.mark.parametrize(
    ("name", "text"), [(b"M\xc3\xbcller\xe2, J", "Müller\ufffd, J"), (b"Doe\xff, J", "Doe\ufffd, J")]
)
def test_one_bad_byte_amid_utf8(name, text):
    read = between_good_ones(binary(("001", b"p2"), ("100", b"1 \x1fa" + name)))
    assert (name_of(read), read.encoding, read.warnings) == (text, "UTF-8", ("undecodable bytes",))


@pytest.mark.parametrize(
    ("sets", "title", "warnings"),
    [
        (b"50  ", "Città".encode(), ()),
        (b"0103", b"Citt\xc1a", ()),
        (b"    ", b"Citt\xc1a", ("guessed encoding",)),
        (b"0103", "Città".encode(), ("wrong encoding flag",)),
    ],
)
def test_unimarc_has_no_flag_in_its_leader(sets, title, warnings):
    coded = b"  \x1fa19900101d1990    m  y0itay%b    ba" % sets
    read = between_good_ones(binary(("100", coded), ("200", b"1 \x1fa" + title), flag=b" ", kind=b"a"))
    assert (name_of(read), read.warnings) == ("Città", warnings)


def test_composed_and_decomposed_text_give_the_same_facts():
    forms = [person(1, unicodedata.normalize(form, "Müller, Zoë")) for form in ("NFC", "NFD")]
    composed, decomposed = (extract(read.record, "X") for read in reads(written("ISO 2709", forms)))
    assert composed == decomposed
    assert decomposed.heading.surname == "M\xfcller"


def test_a_byte_order_mark_is_accepted_and_never_written():
    assert fields_of(items(b"\xef\xbb\xbf" + MIDDLE)) == [SECOND.fields]
    assert MIDDLE[:5].isdigit()
    assert writers.marcxml(SECOND).startswith(b"<record")


@pytest.mark.parametrize("title", ["\x98Die\x9c Räuber", "\x88Die \x89Räuber", "<<Die>> Räuber"])
@pytest.mark.parametrize("carrier", ["ISO 2709", "MARCXML"])
def test_non_sorting_marks_go_and_their_words_stay(title, carrier):
    (read,) = reads(written(carrier, [title_record(title)]))
    assert read.record.fields[1].first("a") == title
    assert extract(read.record, "X").titles[0].text == "Die Räuber"


def test_xml_without_a_namespace():
    raw = writers.marcxml(SECOND).replace(f' xmlns="{writers.MARCXML_NAMESPACE}"'.encode(), b"")
    assert in_xml(raw).record == SECOND


def test_a_short_leader_keeps_only_what_is_certain():
    read = in_xml(writers.marcxml(SECOND).replace(LEADER.encode(), LEADER[1:].encode()))
    assert (read.record.leader, read.warnings) == ("00000nz   2200000   4500", ("wrong leader length",))
    assert extract(read.record, "X").heading.surname == "Müller"


@pytest.mark.parametrize("control", [b"\x01", b"\x1b", b"&#x1F;", b"&#0;", b"&#xFFFF;", b"&#xD800;"])
def test_characters_that_xml_forbids(control):
    read = in_xml(writers.marcxml(SECOND).replace(b"ller", b"l" + control + b"ler"))
    assert (read.record.fields, read.warnings) == (SECOND.fields, ("control character",))
    assert writers.marcxml(person(2, "Mül\x01ler, J\uffffürgen")) == writers.marcxml(SECOND)


def test_a_control_character_in_a_fixed_field_becomes_a_blank():
    record = person(2, "Doe", Field("008", text="ab_cd"))
    for read in (
        between_good_ones(writers.iso2709(record).replace(b"_", b"\x1f")),
        in_xml(writers.marcxml(record).replace(b"_", b"\x1f")),
        in_xml(writers.marcxml(record).replace(b"_", b"&#31;")),
    ):
        assert (read.record.fields[2].text, read.warnings) == ("ab cd", ("control character",))
    assert b">ab cd<" in writers.marcxml(person(2, "Doe", Field("008", text="ab\x1fcd")))


def test_a_wrong_count_of_indicators_in_the_leader():
    in_binary = between_good_ones(MIDDLE[:10] + b"00" + MIDDLE[12:])
    for read in (in_binary, in_xml(writers.marcxml(SECOND).replace(b"a22", b"a00"))):
        assert (read.record.fields, read.warnings) == (SECOND.fields, ("wrong indicator count",))
        assert writers.iso2709(read.record) == MIDDLE


@pytest.mark.parametrize(
    ("written_as", "name"),
    [
        (b"A & B", "A & B"),
        (b"Ren&eacute;", "René"),
        (b"&#xD835;&#xDD18;", "𝔘"),
        (b"<![CDATA[</record>&]]>", "</record>&"),
    ],
)
def test_loose_ampersands_and_other_spellings_in_xml(written_as, name):
    assert name_of(in_xml(writers.marcxml(person(2, "NAME")).replace(b"NAME", written_as))) == name


def test_xml_that_is_not_well_formed_is_rejected_byte_for_byte():
    raw = writers.marcxml(SECOND).replace(b"</subfield>", b"", 1)
    rejected = in_xml(raw)
    assert (rejected.raw, rejected.position) == (raw, 2)
    assert rejected.reason.startswith("not well-formed XML")


def test_a_record_in_a_comment_is_no_record():
    data = collection([writers.marcxml(FIRST), b"<!-- %b -->" % writers.marcxml(SECOND)])
    assert fields_of(items(data)) == [FIRST.fields]
    assert len(items(data)) == 1


def test_envelope_records_are_told_from_marc_records():
    slots = [
        oai_slot(1, writers.marcxml(FIRST)),
        oai_slot(2),
        oai_slot(3, status=b' status="deleted"'),
        oai_slot(4, b"<dc><title>x</title></dc>"),
        oai_slot(5, writers.marcxml(SECOND), b' status="deleted"'),
        oai_slot(6, writers.marcxml(THIRD)),
    ]
    first, empty, gone, foreign, gone_too, last = items(oai(slots))
    assert (first.oai_identifier, first.datestamp, last.oai_identifier, last.position) == (
        "oai:x:1",
        "2024-05-06",
        "oai:x:6",
        4,
    )
    assert (gone, gone_too) == (Gone(2, "oai:x:3", "2024-05-06"), Gone(3, "oai:x:5", "2024-05-06"))
    assert (empty.kind, foreign.kind) == ("empty slot", "empty slot")


def test_sru_diagnostics_and_records_packed_as_strings():
    xml = writers.marcxml(person(2, "A & B"))
    as_string = xml.replace(b"&", b"&amp;").replace(b"<", b"&lt;")
    diagnostic = b"<d:diagnostic><d:message>Timeout</d:message></d:diagnostic>"
    packed, notice, quoted = items(sru([as_string, diagnostic, b"<![CDATA[%b]]>" % xml]))
    assert name_of(packed) == name_of(quoted) == "A & B"
    assert notice == Notice("diagnostic", "The server says: Timeout")


def test_an_empty_answer_is_no_error_but_a_refusal_is():
    assert (
        items(b'<OAI-PMH><error code="noRecordsMatch">none</error></OAI-PMH>') == items(oai([])) == items(sru([])) == []
    )
    with pytest.raises(UnreadableInputError, match="badArgument; Bad date"):
        items(b'<OAI-PMH><error code="badArgument">Bad date</error></OAI-PMH>')


@pytest.mark.parametrize(
    ("data", "seems"),
    [
        (b"", "the file is empty"),
        (b"LEADER 00714cam a2200205 a 4500\n001 12\n245 10 $a Title\n", "a text display of MARC records"),
        (b"<!DOCTYPE html><html><body>404</body></html>", "a web page"),
        (b"<modsCollection><mods><record/></mods></modsCollection>", "XML with the root <modsCollection>"),
        (b'<collection xmlns="http://www.loc.gov/MARC21/slim"/>', "root <collection> and no MARC"),
        (oai([oai_slot(1, b"<dc/>")]), "holds neither MARC nor PICA"),
        (b'{"error": "not found"}', "JSON, but neither"),
        (b"%PDF-1.7\n", "a PDF document"),
        (b"version https://git-lfs.github.com/spec/v1\n", "a Git LFS pointer"),
        (b"Dear colleague\n", "plain text that begins 'Dear colleague'"),
        (b"a,b\n1,2\n", "a table with no column 'id' or 'name'. Its headers are 'a', 'b'"),
        (bytes(range(256)), "binary data"),
    ],
)
def test_a_file_that_yields_nothing_says_what_it_seems_to_be(data, seems):
    with pytest.raises(UnreadableInputError, match=f"^input: no records: .*{seems}"):
        items(data)


def test_mnemonics_are_expanded_after_the_split_on_dollars():
    text = (
        "=LDR  00000nz\\\\\\2200000n\\\\4500\r\n=001  p\\1\r\n=100  1\\$aRen{acute}e {dollar}b5 {lcub}acute{rcub}\r\n"
    )
    text += "{acute}{Lstrok} {uuml} {unheard} \\\r\n"
    (read,) = items((text + "=400  0\\$a{esc}(NkOT{esc}(B\r\n").encode())
    assert (read.record.leader[5:10], read.record.fields[0].text) == ("nz   ", "p 1")
    assert name_of(read) == "René $b5 {acute} Ł\u0301 ü {unheard} \\"
    assert read.record.fields[2].first("a") == "Кот"


def test_aleph_with_a_short_leader_or_without_001():
    raw = aleph(SECOND).replace(b"00000nz^^a2200000n^^4500", b"00000nz^^a22").replace(b"000000002 001   L p2\n", b"")
    read = between_good_ones(raw, aleph)
    assert read.warnings == ("wrong leader length",)
    assert read.record.fields == (Field("001", text="000000002"), SECOND.fields[1])


def test_a_doubled_dollar_in_plain_pica():
    (read,) = items(b"003@ $01\n021A $a$$$b5 $$a$$$$$c\n")
    assert read.record.fields[1].subfields == (("a", "$"), ("b", "5 $a$$"), ("c", ""))


@pytest.mark.parametrize(
    ("before", "after", "end"),
    [
        (b"\x1e", b"", b"\n"),
        (b"\x1e", b"\n", b"\x1d\n"),
        (b"", b"\x1e", b"\x1d"),
        (b"", b"\n\x1e", b"\n"),
        (b"\x1e", b"", b"\x1d"),
    ],
)
def test_pica_with_its_separators_elsewhere(before, after, end):
    records = people("PICA+ normalized")
    fields = [writers.pica_normalized(record).split(b"\x1e")[:-1] for record in records]
    data = b"".join(b"".join(before + field + after for field in record) + end for record in fields)
    assert [getattr(item, "record", item) for item in items(data)] == records


@pytest.mark.parametrize("carrier", ["PICA+ normalized", "PICA+ plain"])
def test_pica_records_that_have_lost_their_separator(carrier):
    records = people(carrier)
    assert fields_of(items(b"".join(written(carrier, [record])[:-1] for record in records))) == fields_of(records)


@pytest.mark.parametrize("carrier", ["PICA+ normalized", "PICA+ plain", "PICA XML", "PICA JSON, lines"])
def test_pica_without_type_or_id(carrier):
    kind, number, name = pica_person(1).fields
    found = items(
        written(carrier, [SourceRecord("pica", fields) for fields in ((number, name), (kind, name), (name,))])
    )
    assert [type(item) for item in found] == [Read, Read, Rejected]
    assert [item.warnings for item in found[:2]] == [("no record type",), ("no record id",)]

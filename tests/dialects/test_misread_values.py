"""Cells, dates, ids, escapes and syntax that are easily misread."""

import json

import pytest
from click.testing import CliRunner
from dialects.written import authority, book, row
from formats.carriers import LEADER, items, reads
from onomast.cli.main import onomast
from onomast.cypher.stored.records import authorities
from onomast.loader import load
from onomast.loader.dialects import extract, spreadsheet
from onomast.ontology.dates import parse_life_dates
from onomast.ontology.errors import UnreadableInputError, UnusableRecordError
from onomast.ontology.records import Deletion, LifeDates, Span
from onomast.ontology.sources import Sources
from onomast.publish.api.reconciliation.questions import facts_of, record_of


def facts_in(data):
    return [extract(read.record, "X") for read in reads(data)]


def year(number, month=0, day=0):
    return Span(number, number, False, month, day)


@pytest.mark.parametrize("word", ["NULL", "nan", "NA", "#N/A", "None", "\\N", "#VALUE!"])
def test_a_word_for_no_value_is_an_empty_cell(word):
    others = dict.fromkeys(("forenames", "variants", "titles", "dates", "born", "identifiers", "gnd"), word)
    assert row(id="1", surname="Maddoway", **others) == row(id="1", surname="Maddoway")
    assert row(id="1", name=f"Maddoway, {word}") == row(id="1", name="Maddoway")
    assert facts_of([("title", word), ("coauthor", word), ("birth", "1900")], []) == {"birth": ["1900"]}


@pytest.mark.parametrize(("surname", "forenames"), [("Null", "Nan"), ("NULL", "CHRISTOPHER"), ("Na", "Hong-jin")])
def test_real_names_that_look_like_no_value(surname, forenames):
    name = f"{surname}, {forenames}"
    assert (
        row(id="1", surname=surname, forenames=forenames).heading.plain == row(id="1", name=name).heading.plain == name
    )


@pytest.mark.parametrize(
    ("cell", "span"),
    [
        *[(cell, year(-384)) for cell in ("-384", "−384", "-384.0", "-0383", "-0383-01-01T00:00:00Z", "384 BC")],
        *[
            (cell, year(1877, 7, 9))
            for cell in (
                *("18770709", "9-Jul-1877", "1877年7月9日", "July 9th, 1877", "9th of July 1877"),
                *("9 de julio de 1877", "+1877-07-09T00:00:00Z", "1877년 7월 9일", "9 juli 1877"),
            )
        ],
        ("1877-07", year(1877, 7)),
        ("1877-00-00", year(1877)),
        ("[1850,1851]", Span(1850, 1851)),
        ("937", year(937)),
        ("17", year(17)),
    ],
)
def test_a_date_in_a_cell_or_a_reconciliation_query(cell, span):
    assert row(id="1", name="A", born=cell).dates.born == span
    assert record_of("A", {"birth": [cell]}, Sources()).authority.dates.born == span


def test_a_number_that_a_spreadsheet_program_has_formatted():
    for cell in ("118,512,676", "118.512.676", "118\xa0512\xa0676", "１１８５１２６７６", "118512676.0"):
        assert [each.value for each in row(id="1", name="A", gnd=cell).identifiers] == ["118512676"]
    assert row(id="1", name="A", gnd="1.18513E+08").identifiers == ()


def test_negative_years_in_a_range():
    assert row(id="1", name="A", dates="-384 - -322").dates == LifeDates(year(-384), year(-322))
    assert row(id="1", name="A", dates="-43-17").dates == LifeDates(year(-43), year(17))
    assert row(id="1", name="A", dates="-1850").dates == LifeDates(died=year(1850))


@pytest.mark.parametrize(
    ("text", "dates"),
    [
        ("17/18", LifeDates(active=Span(1600, 1799))),
        ("1838+", LifeDates(died=year(1838))),
        ("1811a+", LifeDates(died=Span(None, 1811))),
        ("1750c-1802a", LifeDates(Span(1750, 1750, True), Span(None, 1802))),
        ("1700-1760p", LifeDates(year(1700), Span(1760, None))),
        ("16.sc", LifeDates(active=Span(1500, 1599))),
        ("18.2d", LifeDates(active=Span(1700, 1799))),
    ],
)
def test_the_notation_of_rism(text, dates):
    assert parse_life_dates(text) == dates


def test_dates_amid_a_name():
    person = row(id="1", name="Wibbey Martha 1858-1943 nee Pottle, social reformer")
    assert (person.heading.plain, person.heading.epithet) == ("Wibbey Martha", "nee Pottle, social reformer")
    assert person.dates == LifeDates(year(1858), year(1943))


@pytest.mark.parametrize(
    ("others", "born"),
    [(b"28/08/1949", year(1900, 2, 1)), (b"8/28/1949", year(1900, 1, 2)), (b"28/8/1949\n3,C,,8/28/1949", year(1900))],
)
def test_other_rows_settle_the_order_of_day_and_month(others, born):
    assert facts_in(b"id,name,born,died\n1,A,01/02/1900,\n2,B,,%b\n" % others)[0].dates.born == born


def test_what_is_not_understood_is_counted_with_an_example(tmp_path):
    path = tmp_path / "persons.csv"
    path.write_text("id,name,born,isni\n1,A,17662,12\n2,B,9-Jul-77,\n3,C,01/02/1900,\n4,D,unknown,NULL")
    for command in (["inspect"], ["load", "--source", "X", "--store", str(tmp_path / "store")]):
        result = CliRunner().invoke(onomast, [*command, str(path), "--json"])
        report = json.loads(result.stdout)
        counts = {"date not understood": 2, "identifier not understood": 1, "day and month unclear": 1}
        assert (report["warnings"], report["cut_short"]) == (counts, False)
        assert "record 1: date not understood: '17662'" in result.output


def test_a_marc_date_that_is_not_understood():
    unread = []
    (read,) = reads(f"=LDR  {LEADER}\n=001  1\n=046  \\\\$fsoon$gXXXX\n=100  1\\$aAsh, Al,$dTang dynasty\n".encode())
    extract(read.record, "X", unread)
    assert [value for _, value in unread] == ["soon", "Tang dynasty"]


@pytest.mark.parametrize(
    ("written", "name"),
    [
        *[(f"Kal{escape}ndarov, Rasul", "Kaləndarov, Rasul") for escape in ("&#x0259;", "<U+0259>", "\\u0259")],
        ("M{uml}uhlenau, Ren{acute}e", "Mühlenau, René"),
        ("M&uuml;hlenau, Ren&amp;eacute;", "Mühlenau, René"),
        ("<b>Marrowby, Edith</b>&nbsp;", "Marrowby, Edith"),
        ("O&#39;Dellow, Sean_x000D_", "O'Dellow, Sean"),
        ("AT&T {AB} &nosuch; Al", "AT&T {AB} &nosuch; Al"),
    ],
)
def test_escapes_and_markup_leave_names(written, name):
    assert authority(f"100 1_ $a{written}").heading.text == row(id="1", name=written).heading.text == name


def test_the_semicolon_of_an_escape_parts_no_list():
    person = row(id="a&amp;b", name="A", variants="M&uuml;ller; Otto <I>", titles="Gr&ouml;&szlig;e")
    assert (person.id, person.titles[0].text) == ("a&amp;b", "Größe")
    assert [name.surname for name in person.variants] == ["Müller", "Otto"]


def test_an_id_with_a_fraction_is_the_same_record_but_a_stored_one_stays(store, tmp_path, monkeypatch):
    path = tmp_path / "persons.csv"
    path.write_text("id,name\n101.0,Ash\n102.0,Elm\n102,Oak\n")
    with monkeypatch.context() as first_release:
        first_release.setattr(spreadsheet, "whole_number", str)
        load(store, "X", [path])
    path.write_text("id,name\n101,Ashe\n102.0,Elme\n102,Oake\n103.0,Yew\n")
    load(store, "X", [path])
    with store.reading() as graph:
        found = authorities(graph, [f"X:{number}{end}" for number in (101, 102, 103) for end in ("", ".0")])
    names = {facts.id: facts.heading.plain for facts in found.values()}
    assert names == {"101.0": "Ashe", "102.0": "Elme", "102": "Oake", "103": "Yew"}


@pytest.mark.parametrize("sizes", [[9000] * 14, [9000] * 23, [12_000, 10]])
def test_koha_widens_the_directory_of_a_long_record(sizes):
    fields = [(b"001", b"k1"), *((b"952", b"  \x1fa" + b"x" * size) for size in sizes), (b"245", b"00\x1faTitle")]
    directory = data = b""
    for tag, content in fields:
        directory += b"%b%04d%05d" % (tag, len(content) + 1, len(data))
        data += content + b"\x1e"
    record = b"99999nam a22%05d   4500%b\x1e%b\x1d" % (len(directory) + 25, directory, data)
    assert [(facts.id, facts.titles[0].text) for facts in facts_in(record * 2)] == [("k1", "Title")] * 2


def test_a_leader_written_as_a_field():
    xml = '<record><controlfield tag="leader">%s</controlfield><controlfield tag="001">1</controlfield></record>'
    for text in (xml, '{"fields": [{"LDR": "%s"}, {"001": "1"}]}'):
        assert facts_in((text % "00424dz  a2200024n  4500").encode()) == [Deletion("X", "1", "authority")]


def test_a_no_break_space_after_a_tag():
    text = f"=LDR  {LEADER}\n=001  1\n=100  1\\$aTellwick, Orrin\n=678\xa0 0\\$aPoet.\n"
    assert facts_in(text.encode())[0].notes == ("Poet.",)


def test_links_to_idref_and_libris():
    libris = "https://libris.kb.se/fcrv2f3z3786dds"
    title = book("245 00 $aT", "100 1_ $aA$0(IDREF)026917548", f"700 1_ $aB$0{libris}#it")
    assert [mention.name.links for mention in title.mentions] == [("SUDOC:026917548",), ("SELIBR:fcrv2f3z3786dds",)]
    assert "IDREF:1" in book("245 00 $aT", "100 1_ $aA$0(IDREF)1", source="IDREF").mentions[0].name.links
    assert Sources().same_as_uri("SELIBR:fcrv2f3z3786dds") == f"{libris}#it"
    assert Sources().same_as_uri("SELIBR:207435") == "http://libris.kb.se/resource/auth/207435"


def test_overlong_values():
    (rejected,) = items(b"id,name\n1," + b"x" * 200_000 + b"\n")
    assert "limit of 100,000 characters" in rejected.reason
    with pytest.raises(UnusableRecordError, match="limit of 2,000 characters"):
        row(id="1", name="x" * 3000)


def test_a_document_that_quotes_marc_fields_is_not_a_file_cut_short():
    with pytest.raises(UnreadableInputError, match="XML with the root <report>"):
        items(b'<report><datafield tag="100"><subfield code="a">A</subfield></datafield></report>')


def test_a_load_that_rejects_everything_fails(tmp_path):
    arguments = ["load", "--source", "X", "--store", str(tmp_path / "store"), "-"]
    result = CliRunner().invoke(onomast, arguments, input="id,name\n,Ash\n")
    assert result.exit_code == 1
    assert "nothing was loaded" in f"{result.output}{result.exception}"

"""Workbooks, `--sheet` and `--column`."""

import datetime
import io
import json
import zipfile
from xml.sax.saxutils import escape

import pytest
from click.testing import CliRunner
from onomast.cli.main import onomast
from onomast.loader.formats.tabular.tables import read_table
from onomast.loader.inspection import inspect
from onomast.ontology.errors import UnreadableInputError
from onomast.ontology.records import Identifier, Span
from shared_data import shared

PERSONS = [
    ["Our authors"],
    ["id", "name", "born", "died", "titles", "viaf"],
    [101, "Böll, Heinrich", datetime.date(1917, 12, 1), 1985, 'Der "Zug"\nAnsichten', 1.82144782963056e20],
]
NOTES = [["Remarks"], ["none"]]
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def zipped(parts):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return buffer.getvalue()


def xlsx(sheets, stray=""):
    def cell(place, value):
        if isinstance(value, str):
            return f'<c r="{place}" t="inlineStr"><is><t>{escape(value)}</t></is></c>'
        if isinstance(value, datetime.date):
            return f'<c r="{place}" s="1"><v>{(value - datetime.date(1899, 12, 30)).days}</v></c>'
        return f'<c r="{place}"><v>{value}</v></c>'

    def row(number, values):
        return f"<row>{''.join(cell(f'{chr(65 + at)}{number}', value) for at, value in enumerate(values))}</row>"

    def relation(name, kind, target):
        return f'<Relationship Id="{name}" Type="{RELATIONS}/{kind}" Target="{target}"/>'

    listed = "".join(f'<sheet name="{name}" r:id="{name}"/>' for name in sheets)
    targets = "".join(relation(name, "worksheet", f"worksheets/{name}.xml") for name in sheets)
    parts = {
        "[Content_Types].xml": "<Types/>",
        "_rels/.rels": f"<Relationships>{relation('r', 'officeDocument', 'xl/workbook.xml')}</Relationships>",
        "xl/workbook.xml": f'<workbook xmlns:r="{RELATIONS}"><sheets>{listed}</sheets></workbook>',
        "xl/_rels/workbook.xml.rels": f"<Relationships>{targets}</Relationships>",
        "xl/styles.xml": '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>',
    }
    for name, rows in sheets.items():
        data = "".join(row(*numbered) for numbered in enumerate(rows, 1))
        parts[f"xl/worksheets/{name}.xml"] = f"<worksheet><sheetData>{data}{stray}</sheetData></worksheet>"
    return zipped(parts)


def ods(sheets):
    def cell(value):
        if isinstance(value, str):
            lines = "".join(f"<text:p>{escape(line)}</text:p>" for line in value.split("\n"))
            return f'<table:table-cell office:value-type="string">{lines}</table:table-cell>'
        kind, attribute = ("date", "date-value") if isinstance(value, datetime.date) else ("float", "value")
        return f'<table:table-cell office:value-type="{kind}" office:{attribute}="{value}"/>'

    def table(name, rows):
        data = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
        return f'<table:table table:name="{name}">{data}</table:table>'

    content = "".join(table(*sheet) for sheet in sheets.items())
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:document-content>{content}</office:document-content>",
        }
    )


@pytest.fixture
def saved(tmp_path):
    def save(data):
        (tmp_path / "file").write_bytes(data)
        return tmp_path / "file"

    return save


def read(path, **options):
    persons = []
    return inspect(path, "X", each=persons.append, **options), persons


@pytest.mark.parametrize("written", [xlsx, ods])
def test_the_first_sheet_with_persons_is_read_with_its_types(written, saved):
    path = saved(written({"Notes": NOTES, "Authors": PERSONS, "More": [["id", "name"], [101, "Ash"]]}))
    report, (person,) = read(path)
    assert (person.id, person.heading.plain, person.identifiers) == ("101", "Böll, Heinrich", ())
    assert (person.dates.born, person.dates.died) == (Span(1917, 1917, False, 12, 1), Span(1985, 1985))
    assert [title.text for title in person.titles] == ['Der "Zug"', "Ansichten"]
    assert report.warnings == {"identifier not understood": 1, "other sheets": 1}
    assert report.container.endswith("workbook")
    assert [read(path, sheet=sheet)[1][0].heading.plain for sheet in ("more", "3")] == ["Ash", "Ash"]
    with pytest.raises(UnreadableInputError, match=r"no sheet 'Poets'.*'Notes', 'Authors', 'More'"):
        read(path, sheet="Poets")
    assert [(line, row["born"]) for line, row in read_table(path, ["id", "name"])] == [(3, "1917-12-01")]
    assert [row for _, row in read_table(path, ["name"], sheet="More")] == [{"id": "101", "name": "Ash"}]


def test_a_workbook_in_an_archive(saved):
    assert read(saved(zipped({"a.xlsx": xlsx({"A": PERSONS})})))[0].persons == 1


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (xlsx({"A": []}), "no cell is filled"),
        (xlsx({"A": PERSONS}, '<row><c r="XFD1048576"><v>1</v></c></row>'), "limit of 50,000,000 cells"),
        (xlsx({"A": PERSONS}, "<row><c"), "no sheet can be read"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "no sheet can be read"),
    ],
    ids=["empty", "stray cell", "damaged", "old"],
)
def test_a_workbook_that_cannot_be_read_names_the_cause(data, cause, saved):
    with pytest.raises(UnreadableInputError, match=cause):
        read(saved(data))


def test_the_error_for_a_missing_column_shows_options_that_work(saved):
    path = saved(b"ConstituentID,display name,ULAN ID,Bio\n7,Otto Dix,500028338,Painter\n")
    with pytest.raises(UnreadableInputError, match="--column id=ConstituentID --column 'name=display name'"):
        read(path)
    report, (person,) = read(path, columns={"id": "ConstituentID", "name": "display name"})
    assert (person.id, person.heading.plain, person.identifiers) == ("7", "Otto Dix", (Identifier("JPG", "500028338"),))
    assert report.unused_columns == ["Bio"]
    with pytest.raises(UnreadableInputError, match=r"no header 'label' for --column name.*'ConstituentID'"):
        read(path, columns={"name": "label"})


def test_a_chosen_header_outranks_a_known_one(saved):
    path = saved(b"id,name,label,a,b\n1,odix,Otto Dix,War,Peace\n")
    (person,) = read(path, columns={"name": "LABEL", "id": "name", "titles": ["a", "b"]})[1]
    assert (person.id, person.heading.plain, len(person.titles)) == ("odix", "Otto Dix", 2)


@pytest.mark.parametrize("pairs", [["name"], ["label=name"], ["name=a", "name=b"]])
def test_a_wrong_mapping_is_wrong_usage(pairs):
    assert CliRunner().invoke(onomast, ["inspect", "-", *(f"--column={pair}" for pair in pairs)]).exit_code == 2


def test_a_real_workbook_without_ids():
    path = str(shared("data/distributed/xlsx/halewijnprijs.xlsx"))
    result = CliRunner().invoke(onomast, ["inspect", path, "--json", "--column=id=Winnaar", "--column=name=Winnaar"])
    assert json.loads(result.stdout)["persons"] == 32

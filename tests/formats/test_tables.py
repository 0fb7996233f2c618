import csv
import gzip
import io

import pytest
from formats.carriers import items
from hypothesis import given, settings
from hypothesis import strategies as st
from onomast.loader.dialects import extract
from onomast.loader.formats import Rejected
from onomast.loader.formats.tabular.tables import read_table
from onomast.ontology.errors import UnreadableInputError
from onomast.ontology.records import LifeDates
from onomast.writers.tables import write_table

ROWS = [
    ["id", "name", "dates", "titles"],
    ["007", "Müller, Jürgen", "1901-1977", 'Der "Fall"; Größe'],
    ["8", "Pérez, José", "", "Eins\nZwei"],
]
EXPECTED = [{column: cell for column, cell in zip(ROWS[0], row, strict=True) if cell} for row in ROWS[1:]]


def saved(rows=ROWS, encoding="utf-8", above="", **options):
    text = io.StringIO()
    csv.writer(text, **options).writerows(rows)
    return (above + text.getvalue()).encode(encoding)


def cells(data):
    return [{field.tag: field.text for field in item.record.fields} for item in items(data)]


def table(tmp_path, data, required=("id", "name")):
    (tmp_path / "table").write_bytes(data)
    return list(read_table(tmp_path / "table", required))


VARIANTS = {
    **{f"separator {mark!r}": saved(delimiter=mark) for mark in ",;\t|"},
    **{name: saved(encoding=name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850", "mac-roman")},
    **{f"line end {end!r}": saved(lineterminator=end, quoting=csv.QUOTE_ALL) for end in ("\n", "\r", "\r\r\n")},
    "title": saved(above="Our authors, by name\n\nAs of 2024,,,\n"),
    "comments": saved(above="# id: x\n#  name: y\n"),
    "separator named": saved(above="sep=;\n", delimiter=";"),
    "capitals": saved([[f" {name.upper()} " for name in ROWS[0]], *ROWS[1:]]),
    "empty rows": saved([[], ROWS[0], ["", "", "", ""], ROWS[1], [], [" "], ROWS[2], ["", ""]]),
    "empty columns": saved([["", *row, "", ""] for row in ROWS]),
    "no last line break": saved().rstrip(),
    "joined files": saved([*ROWS[:2], ROWS[0], ROWS[2]]),
    "padded with NUL": saved().replace(b"007", b"007\0\0"),
    "in a Markdown fence": saved(above="```csv\n") + b"```\n",
    "gzip": gzip.compress(saved()),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_table_saved_another_way_gives_the_same(variant, tmp_path):
    assert cells(VARIANTS[variant]) == EXPECTED
    rows = [{column: cell for column, cell in row.items() if cell} for _, row in table(tmp_path, VARIANTS[variant])]
    assert rows == EXPECTED


@settings(derandomize=True, deadline=None)
@given(st.lists(st.text('aé ,;|\t"\n', max_size=8), min_size=1, max_size=4), st.sampled_from(",;\t|"))
def test_any_cells_come_back(texts, separator):
    rows = [[str(number), "Doe", text, "x"] for number, text in enumerate(texts)]
    found = cells(saved([["id", "name", "note", "last"], *rows], delimiter=separator))
    assert [row.get("note", "") for row in found] == [text.strip() for text in texts]


def test_headers_in_other_languages():
    assert cells(
        "Nr.;Nachname;Vorname(n);Geburtsjahr;Werke 1;Werke 2;Ort\n1;Böll;Heinrich;1917;A;;Köln\n".encode()
    ) == [{"id": "1", "surname": "Böll", "forenames": "Heinrich", "born": "1917", "titles": "A", "Ort": "Köln"}]
    assert cells("Identifiant,Nom complet,DÉCÈS,No\n1,Zola,1902,7\n".encode()) == [
        {"id": "1", "name": "Zola", "died": "1902", "No": "7"}
    ]


@pytest.mark.parametrize(
    ("row", "reason"),
    [(b'2,"Doe, Jane,1900\n', "not closed"), (b"2,Doe, Jane,1900\n", "more cells than the header's 3")],
)
def test_a_bad_row_costs_no_other(row, reason, tmp_path):
    data = b"id,name,dates\n1,Ash,\n" + row + b'3,Elm,\n4,"Oak, Al",\n'
    found = items(data)
    assert [type(item) is Rejected for item in found] == [False, True, False, False]
    assert found[1].raw == row
    assert reason in found[1].reason
    with pytest.raises(UnreadableInputError, match=f"line 3: .*{reason}"):
        table(tmp_path, data)


def test_dates_saved_as_counts_of_days_are_not_years():
    (read,) = items(b"id,name,born,died\n1,Doe,509,28459\n")
    assert extract(read.record, "X").dates == LifeDates()


def test_quotation_marks_are_text_in_unquoted_tsv():
    found = cells(b'id\tname\n1\t"Doc" Smith\n2\t"Red\n3\tBig 12"\n')
    assert [row["name"] for row in found] == ['"Doc" Smith', '"Red', 'Big 12"']


@pytest.mark.parametrize("end", [b"2,Do", b'2,Doe,"19'])
def test_a_spreadsheet_cut_short(end):
    _, last = items(b"id,name,dates\n1,Ash,1900\n" + end)
    assert (last.raw, last.cut_short) == (end, True)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"name,dates\nDoe,1900\n", "no column 'id'"),
        (b"id,name,Name\n1,a,b\n", "'Name' stands twice"),
        (b"id,name\n", "CSV without any"),
    ],
)
def test_an_unclear_spreadsheet_names_the_cause(data, cause):
    with pytest.raises(UnreadableInputError, match=cause):
        items(data)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "is empty"),
        (b"Title\nid;nom\n1;a\n", r"line 2: no column name \(found 'id, nom'\)"),
        (b"id,name,ID\n", "id stands twice"),
        (gzip.compress(saved() * 50)[:-12], "cut short"),
    ],
)
def test_an_unreadable_table_names_the_cause(data, cause, tmp_path):
    with pytest.raises(UnreadableInputError, match=cause):
        table(tmp_path, data)


def test_line_numbers_and_missing_cells(tmp_path):
    found = table(tmp_path, b'Title\n\nId,Name,Why\n\n1,"a\nb"\n2,c,d\n')
    assert found == [(5, {"id": "1", "name": "a\nb", "why": ""}), (7, {"id": "2", "name": "c", "why": "d"})]


def test_a_single_column_keeps_its_commas(tmp_path):
    found = table(tmp_path, b'name\nDoe, Jane\n"Roe, Al"\n', ["name"])
    assert [row["name"] for _, row in found] == ["Doe, Jane", "Roe, Al"]


def test_our_own_exports_come_back(tmp_path):
    names = ["=1+1", '"Doc', "-397", "'t Hart", "a;b,c"]
    file = io.BytesIO()
    write_table(file, ["id", "name"], list(enumerate(names)))
    assert [row["name"] for _, row in table(tmp_path, file.getvalue())] == names


def test_a_guessed_encoding_is_reported(tmp_path, caplog):
    table(tmp_path, saved(encoding="cp1252"))
    assert [message.split(", ", 1)[1][:40] for message in caplog.messages] == [
        "line 2: not UTF-8; read as Windows-1252."
    ]

import pytest
from dialects.written import parts, row
from msgspec.structs import replace
from onomast.ontology.errors import UnusableRecordError
from onomast.ontology.records import Identifier, Name, Span


@pytest.mark.parametrize(
    "cells",
    [
        {"name": "Mann, Thomas", "dates": "1875 – 1955"},
        {"name": "Mann, Thomas", "dates": "1875 to 1955"},
        {"name": "Mann, Thomas (1875-1955)"},
        {"name": "Mann, Thomas, 1875-1955"},
        {"surname": "Mann", "forenames": "Thomas", "born": "1875.0", "died": "1955"},
        {"name": "Mann", "forenames": "Thomas", "born": "06/05/1875", "died": "12/08/1955"},
    ],
)
def test_other_columns_and_spellings_give_the_same_person(cells):
    person = row(id="7", **cells)
    assert replace(person, heading=parts(person.heading)) == row(id="7", name="Mann, Thomas", dates="1875-1955")
    assert (person.heading.plain, person.dates.born, person.dates.died) == (
        "Mann, Thomas",
        Span(1875, 1875),
        Span(1955, 1955),
    )


@pytest.mark.parametrize(
    "day",
    [
        "1749-08-28",
        "28.08.1749",
        "28/08/1749",
        "8/28/1749",
        "28-08-1749",
        "1749/8/28",
        "28 Aug 1749",
        "1749-08-28 00:00:00",
    ],
)
def test_every_spelling_of_a_day(day):
    assert row(id="7", name="Goethe", born=day).dates.born == Span(1749, 1749, month=8, day=28)
    assert row(id="7", name="Goethe", dates=f"{day} - 1832") == row(id="7", name="Goethe", born=day, died="1832")


def test_an_ambiguous_date_keeps_what_is_certain():
    assert row(id="7", name="A", born="01/02/1900").dates.born == Span(1900, 1900)
    assert row(id="7", name="A", born="1/2/50").dates.born is None
    assert row(id="7", name="A", born="25569").dates.born is None


def test_lists_in_a_cell():
    person = row(
        id="7", name="Mark Twain", variants="Tven, Mark; Твен, Марк|Touain\nMark Twain", titles="Tom; or, A boy|Huck"
    )
    assert person.heading == Name("Mark Twain")
    assert [name.surname for name in person.variants] == ["Tven", "Твен", "Touain"]
    assert [title.text for title in person.titles] == ["Tom; or, A boy", "Huck"]
    assert [title.text for title in row(id="7", name="A", titles="Tom; Huck").titles] == ["Tom", "Huck"]


def test_identifiers_in_any_spelling():
    cell = "https://d-nb.info/gnd/118624822; LC:n 79021164 | Q7245; 0000-0002-1825-0097; viaf 50566653; isni:1; unknown"
    assert row(id="7", name="A", identifiers=cell, isni="121324854").identifiers == (
        Identifier("DNB", "118624822"),
        Identifier("LC", "n79021164"),
        Identifier("wikidata", "Q7245"),
        Identifier("orcid", "0000-0002-1825-0097"),
        Identifier("viaf", "50566653"),
        Identifier("isni", "0000000121324854"),
    )


@pytest.mark.parametrize(
    ("cells", "reason"),
    [({"name": "A"}, "no id"), ({"id": "7"}, "no name"), ({"id": "1.23457E+11", "name": "A"}, "rounded")],
)
def test_a_row_that_cannot_be_stored_says_why(cells, reason):
    with pytest.raises(UnusableRecordError, match=reason):
        row(**cells)


def test_a_column_headed_by_an_authority_file():
    person = row(id="7", name="A", GND="118577166", LCCN="n 79021164", Shelf="12")
    assert person.identifiers == (Identifier("DNB", "118577166"), Identifier("LC", "n79021164"))

"""Whatever a record holds, it gives clean facts or a reason."""

import re
import unicodedata

import msgspec
from hypothesis import given, settings
from hypothesis import strategies as st
from onomast.loader.dialects import dialect_of, extract, kind_of
from onomast.ontology.errors import UnusableRecordError
from onomast.ontology.records import Authority, Facts
from onomast.ontology.source_record import Field, SourceRecord

MARC_TAGS = """001 003 005 008 010 020 024 035 043 046 075 100 100 103 130 200 200 240 245 260 378 400 461 500
548 600 663 670 672 678 682 689 700 702 773 810 830 880 883"""
PICA_TAGS = "001B 002@ 003U 006Y 007K 007N 008@ 021A 022A 028A 028A 028@ 028C 028P 028R 036D 039I 041A 046G 060R"
COLUMNS = "name surname forenames dates born died variants titles identifiers isni"
PIECES = [
    *"()[]<>,.;:/=-@$*|² \n\x98\x9c\u0301\u200f،",
    *[
        "Mann",
        "de ",
        "II.",
        "His ",
        "1875",
        "0000",
        "100-01",
        "(DE-588)",
        "http://",
        "Tp1",
        "Tu1",
        "aut1",
        "datl",
        "gnd",
    ],
    *["<<", ">>", ". - ", " / ", "Umlenkung", "FRBNF11938540", "01/02/", "19970701afrey50      ba0", "\x00", "\ud800"],
]
TEXT = st.lists(st.sampled_from(PIECES), max_size=7).map("".join)
UNCLEAN = re.compile("[\x00-\x1f\x7f-\x9f\u200f]")


def fields(tags):
    subfields = st.lists(st.tuples(st.sampled_from([*"aaaabcdfhiqtw0134678 9ADEPTV", ""]), TEXT), max_size=5).map(tuple)
    return st.lists(
        st.builds(Field, st.sampled_from(tags.split()), st.sampled_from(["", "1 ", "0"]), subfields, TEXT), max_size=9
    )


def record(syntax, first, others, leader=""):
    return SourceRecord(syntax, (first, *others), leader)


LEADERS = st.sampled_from(["", "00000nz  a", "00000dz", "00000nam a2200000 cc4500", "00000nx  a", "00000naa"])
RECORDS = st.one_of(
    st.builds(record, st.just("marc"), st.just(Field("001", text="1")), fields(MARC_TAGS), LEADERS),
    st.builds(record, st.just("pica"), st.just(Field("003@", subfields=(("0", "1"),))), fields(PICA_TAGS)),
    st.builds(record, st.just("table"), st.just(Field("id", text="1")), fields(COLUMNS)),
)


def strings(value):
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from strings(item)


def check(record):
    assert dialect_of(record)
    try:
        facts = extract(record, "X")
    except UnusableRecordError as error:
        assert str(error)
        return
    assert facts.id
    assert msgspec.json.decode(msgspec.json.encode(facts), type=Facts) == facts
    for text in strings(msgspec.to_builtins(facts)):
        assert not UNCLEAN.search(text)
        assert unicodedata.is_normalized("NFC", text)
    if isinstance(facts, Authority):
        assert kind_of(record) == "person"
        assert all(name.surname for name in (*facts.names, *facts.related))


def test_numbers_are_cleaned_too():
    subfields = (("a", "10.1007/a\x98b"), ("2", "doi"))
    numbers = (Field("010", subfields=(("a", "85-2\x9c"),)), Field("024", "7 ", subfields))
    facts = extract(record("marc", Field("001", text="1"), numbers, "00000nam"), "X")
    assert (facts.lccns, facts.identifiers[0].value) == (("85000002",), "10.1007/ab")


@given(RECORDS)
@settings(derandomize=True, deadline=None, max_examples=200)
def test_facts_are_clean_and_can_be_stored(record):
    check(record)

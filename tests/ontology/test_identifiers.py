import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from onomast.ontology.identifiers import identifier, identifier_in, isbn13, issn, normalise_lccn, publisher_number
from onomast.ontology.records import Identifier
from stdnum import ean, isbn, isni

ISNI = Identifier("isni", "000000012146438X")
ORCID = Identifier("orcid", "0000-0002-1825-0097")


@pytest.mark.parametrize(
    ("scheme", "text", "found"),
    [
        ("isni", "0000 0001 2146 438X", ISNI),
        ("ISNI", "000000012146438x", ISNI),
        ("isni", "ISNI000000012146438X", ISNI),
        ("isni", "0000 0001 2146 4381", None),
        ("isni", "0000000000000001", None),
        ("isni", "--", None),
        ("orcid", "0000000218250097", ORCID),
        ("orcid", "https://orcid.org/0000-0002-1825-0097", ORCID),
        ("viaf", " 90971721.", Identifier("viaf", "90971721")),
        ("viaf", "http://www.wikidata.org/entity/Q42", None),
        ("viaf", "0", None),
        ("wikidata", "q42", Identifier("wikidata", "Q42")),
        ("wikidata", "42", None),
        ("doi", "10.1000/ABC", Identifier("doi", "10.1000/abc")),
        ("scopus", "12345", None),
    ],
)
def test_a_number_of_a_stated_scheme(scheme, text, found):
    assert identifier(scheme, text) == found


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("(isni)000000012146438X", ISNI),
        ("ISNI 0000 0001 2146 438X", ISNI),
        ("http://www.isni.org/0000+0001+2146+438X", ISNI),
        ("(uri) https://isni.org/isni/000000012146438X", ISNI),
        ("(orcid)0000-0002-1825-0097", ORCID),
        ("(orcid)https://orcid.org/0000-0002-1825-0097", ORCID),
        ("http://viaf.org/viaf/90971721/", Identifier("viaf", "90971721")),
        ("https://www.wikidata.org/wiki/Q42", Identifier("wikidata", "Q42")),
        ("https://doi.org/10.1000/a%3Cb", Identifier("doi", "10.1000/a<b")),
        ("http://viaf.org/viaf/sourceID/LC|n81071185", None),
        ("http://example.org/orcid.org/0000-0002-1825-0097", None),
        ("(DE-588)118540238", None),
        ("90971721", None),
    ],
)
def test_a_number_that_names_its_scheme(text, found):
    assert identifier_in(text) == found


@pytest.mark.parametrize(
    ("text", "number"),
    [("n  79021164 ", "n79021164"), ("n78-89035", "n78089035"), ("85-2", "85000002"), (" 75014386 //r94", "75014386")],
)
def test_lccn(text, number):
    assert normalise_lccn(text) == number


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("3-86345-710-2 (pbk.)", "9783863457105"),
        ("ISBN 978-3-86345-710-5 : EUR 12", "9783863457105"),
        ("080442957x", "9780804429573"),
        ("3863457102 2 v.", "9783863457105"),
        ("3-86345-710-3", ""),
        ("9783863457106", ""),
        ("0000000000", ""),
        ("kart.", ""),
    ],
)
def test_isbn(text, number):
    assert isbn13(text) == number


def test_issn():
    assert [issn(text) for text in ("0028-0836 (print)", "2434561x", "0028-0837", "")] == [
        "0028-0836",
        "2434-561X",
        "",
        "",
    ]


def test_publisher_number():
    assert publisher_number("9783499172755") == "978-3-499"
    assert publisher_number("") == ""


@settings(derandomize=True, deadline=None)
@given(st.from_regex(r"97[89][0-9]{9}", fullmatch=True), st.from_regex(r"[1-9][0-9]{14}[0-9X]", fullmatch=True))
def test_the_quick_checks_agree_with_stdnum(twelve, sixteen):
    number = twelve + ean.calc_check_digit(twelve)
    prefix, group, publisher, _, _ = isbn.split(number)
    assert isbn13(number) == number
    assert publisher_number(number) == (publisher and f"{prefix}-{group}-{publisher}")
    assert bool(identifier("isni", sixteen)) == isni.is_valid(sixteen)

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from onomast.ontology.errors import OnomastError
from onomast.ontology.known_sources import KNOWN_SOURCES
from onomast.ontology.records import Identifier
from onomast.ontology.sources import Sources, check_code, identifier_uri, key_in
from pyoxigraph import NamedNode

SOURCES = Sources({"TOWN": {"name": "Town Library", "uri": "https://example.org/näme/{id}"}, "LC": {"name": "NACO"}})


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("(DE-588)118540238", "DNB:118540238"),
        ("(DE-588)11515454x", "DNB:11515454X"),
        ("http://d-nb.info/gnd/4226289-6", "DNB:4226289-6"),
        ("https://d-nb.info/gnd/118540238/about", "DNB:118540238"),
        ("GND-118540238", "DNB:118540238"),
        ("(DE-588a)11515454X", "DE-588a:11515454X"),
        ("(DE-101)042262895", "DE-101:042262895"),
        ("https://portal.dnb.de/opac.htm?method=simpleSearch&cqlMode=true&query=idn=042262895", "DE-101:042262895"),
        ("(DLC)n  78095825 ", "LC:n78095825"),
        ("http://id.loc.gov/authorities/names/n78095825.", "LC:n78095825"),
        ("https://id.loc.gov/rwo/agents/no2001000001", "LC:no2001000001"),
        ("(uri) http://id.loc.gov/authorities/names/n78095825", "LC:n78095825"),
        ("http://viaf.org/viaf/sourceID/LC|n81071185", "LC:n81071185"),
        ("http://viaf.org/viaf/sourceID/LC%7Cn++81071185#skos:Concept", "LC:n81071185"),
        ("(BNF)15977734", "BNF:15977734"),
        ("FRBNF119385408", "BNF:11938540"),
        ("http://catalogue.bnf.fr/ark:/12148/cb119385401", "BNF:11938540"),
        ("https://www.idref.fr/02703402X", "SUDOC:02703402X"),
        ("IT\\ICCU\\CFIV\\007327", "ICCU:CFIV007327"),
        ("(DE-627)000123", "DE-627:000123"),
        ("(TOWN)a:1", "TOWN:a:1"),
        ("(orcid)0000-0002-1825-0097", ""),
        ("(isni)000000012146438X", ""),
        ("http://viaf.org/viaf/90971721", ""),
        ("http://www.wikidata.org/entity/Q42", ""),
        ("http://id.loc.gov/authorities/subjects/sh85000001", ""),
        ("http://example.org/d-nb.info/gnd/118540238", ""),
        ("118540238", ""),
        ("(DLC) ", ""),
    ],
)
def test_link_spellings(text, key):
    assert key_in(text) == key


@pytest.mark.parametrize(
    ("key", "sid", "nsid"),
    [
        ("LC:n99000001", "LC|n  99000001", "n99000001"),
        ("LC:no99000001", "LC|no 99000001", "no99000001"),
        ("LC:n2001000001", "LC|n 2001000001", "n2001000001"),
        ("LC:no2001000001", "LC|no2001000001", "no2001000001"),
        ("DNB:100000001", "DNB|100000001", "http://d-nb.info/gnd/100000001"),
        ("SZ:100000001", "SZ|100000001", "http://d-nb.info/gnd/100000001"),
        ("BNF:11938540", "BNF|11938540", "http://catalogue.bnf.fr/ark:/12148/cb119385401"),
        ("ICCU:ABCV000001", "ICCU|ABCV000001", "IT\\ICCU\\ABCV\\000001"),
        ("BAV:495_1", "BAV|495_1", "495/1"),
        ("TOWN:a|b/c", "TOWN|a%7Cb/c", "a|b/c"),
    ],
)
def test_sid_and_nsid_lead_back_to_the_record(key, sid, nsid):
    assert (SOURCES.sid(key), SOURCES.nsid(key)) == (sid, nsid)
    code = sid.partition("|")[0]
    for spelling in (sid, sid.replace(" ", "+"), sid.replace(" ", "%20").replace("|", "%7C"), f"{code}|{nsid}"):
        assert SOURCES.key_of_sid(spelling) == key


def test_a_plus_in_a_sid_may_belong_to_the_number():
    assert SOURCES.keys_of_sid("TOWN|a+b") == ["TOWN:a+b", "TOWN:a b"]
    assert SOURCES.keys_of_sid("n99000001") == SOURCES.keys_of_sid("LC|") == []


def test_built_in_uris():
    assert SOURCES.same_as_uri("LC:n1") == SOURCES.record_uri("LC:n1") == "http://id.loc.gov/authorities/names/n1"
    assert SOURCES.person_uri("LC:n1") == "http://id.loc.gov/rwo/agents/n1"
    assert SOURCES.same_as_uri("BNF:11938540") == "http://data.bnf.fr/ark:/12148/cb119385401#about"
    assert SOURCES.record_uri("BNF:local-7") == ""


@pytest.mark.parametrize("source", [each for each in KNOWN_SOURCES if each.record_uri], ids=lambda each: each.code)
def test_every_built_in_uri_leads_back(source):
    numbers = {"LC": "n1", "SUDOC": "02703402X", "BNE": "XX1", "NKC": "jn1", "RERO": "A1"}
    number = numbers.get(source.code, "11938540")
    owner = {"SZ": "DNB", "W2Z": "BIBSYS"}.get(source.code, source.code)
    for uri in filter(
        None, (SOURCES.record_uri(f"{source.code}:{number}"), SOURCES.person_uri(f"{source.code}:{number}"))
    ):
        assert SOURCES.key_of_uri(uri) == f"{owner}:{number}"


def test_settings_change_only_what_they_name():
    assert (SOURCES.get("LC").name, SOURCES.get("LC").unique_headings) == ("NACO", True)
    assert (SOURCES.get("NEW").name, SOURCES.get("NEW").unique_headings, SOURCES.record_uri("NEW:1")) == (
        "NEW",
        False,
        "",
    )


@settings(derandomize=True, deadline=None)
@given(st.text(st.characters(codec="utf-8"), min_size=1).filter(lambda text: text == text.strip() and text.strip(".")))
def test_any_number_gives_a_valid_iri_that_leads_back(number):
    uri = NamedNode(SOURCES.record_uri(f"TOWN:{number}")).value
    assert SOURCES.key_of_uri(uri) == f"TOWN:{number}"


@pytest.mark.parametrize("code", ["", "A:B", "A|B", "a/b", "my library", "..", "A\n", "-x"])
def test_a_code_that_cannot_stand_in_a_key_is_refused(code):
    with pytest.raises(OnomastError, match="cannot be a source code"):
        check_code(code)


def test_identifier_uris():
    assert identifier_uri(Identifier("orcid", "0000-0002-1825-0097")) == "https://orcid.org/0000-0002-1825-0097"
    assert identifier_uri(Identifier("doi", "10.1000/a<b>#")) == "https://doi.org/10.1000/a%3Cb%3E%23"
    assert identifier_uri(Identifier("LC", "n1")) == "http://id.loc.gov/authorities/names/n1"
    assert identifier_uri(Identifier("TOWN", "1")) == ""

"""Merged and withdrawn ids, well-known sources, and text that could break a document."""

import json
from types import SimpleNamespace
from urllib.parse import quote

import pytest
from api_support import ODD_NUMBER, eventful_store, id_of, valid_json, valid_xml
from lxml import etree, html
from running_server import BASE, application

JSON = {"Accept": "application/json"}


@pytest.fixture(scope="module")
def past(tmp_path_factory, module_neo4j_uri):
    store, merged, survivor, withdrawn = eventful_store(tmp_path_factory.mktemp("past"), module_neo4j_uri)
    with store, application(store) as app:
        ids = {"marlow": id_of(store, "LC:n79021164"), "odd": id_of(store, f"BÜ.1:{ODD_NUMBER}")}
        yield SimpleNamespace(get=app.test_client().get, merged=merged, survivor=survivor, withdrawn=withdrawn, **ids)


def test_a_merged_id_names_its_survivor_in_every_format(past):
    response = past.get(f"/viaf/{past.merged}", headers=JSON)
    assert (response.status_code, response.location) == (301, f"{BASE}/viaf/{past.survivor}")
    assert response.json["ns0:abandoned_viaf_record"]["ns0:redirect"] == {"ns0:directto": str(past.survivor)}
    xml = etree.XML(past.get(f"/viaf/{past.merged}/viaf.xml").data)
    assert xml.findtext("{*}redirect/{*}directto") == str(past.survivor)
    marc = valid_xml(past.get(f"/viaf/{past.merged}/marc21.xml").data)
    assert marc[0].text[5] == "x"
    assert marc.findtext("{*}datafield[@tag='682']/*[@code='0']") == f"{BASE}/viaf/{past.survivor}"
    found = etree.XML(past.get(f"/viaf/search?query=local.viafID={past.merged}").data)
    assert found.findtext(".//{*}viafID") == str(past.survivor)
    assert found.find(".//{*}match").get("type") == "forced"


def test_a_withdrawn_id_has_a_tombstone(past):
    response = past.get(f"/viaf/{past.withdrawn}", headers=JSON)
    assert response.status_code == 410
    assert "ns0:redirect" not in response.json["ns0:abandoned_viaf_record"]
    xml = etree.XML(past.get(f"/viaf/{past.withdrawn}/viaf.xml").data)
    assert etree.QName(xml).localname == "abandoned_viaf_record"
    assert [move.get("type") for move in xml.iter("{*}ht")] == ["add", "delete"]
    assert past.get("/processed/LC|n80000002").status_code == 410
    assert past.get(f"/reconcile/preview?id={past.withdrawn}").status_code == 404


def test_columns_follow_a_merge(past):
    asked = {"ids": [str(past.merged), str(past.withdrawn), "x"], "properties": [{"id": "LC"}]}
    rows = valid_json("data-extension-response", past.get("/reconcile", query_string={"extend": json.dumps(asked)}))
    assert [row["LC"] for row in rows["rows"].values()] == [[{"str": "n80000003"}], [], []]


def test_well_known_sources_are_spelt_as_viaf_spells_them(past):
    assert json.loads(past.get(f"/viaf/{past.marlow}/justlinks.json").data) == {
        "viafID": str(past.marlow),
        "DNB": ["http://d-nb.info/gnd/118624822"],
        "LC": ["n79021164"],
        "ISNI": ["000000012125127X"],
    }
    sources = past.get(f"/viaf/{past.marlow}/viaf.json").json["sources"]["source"]
    assert sources[1] == {"@nsid": "n79021164", "#text": "LC|n  79021164"}
    (row,) = past.get("/viaf/AutoSuggest?query=marlow").json["result"]
    assert (row["lc"], row["dnb"]) == ("n79021164", "118624822")
    assert b"<viafID>%d<" % past.marlow in past.get('/viaf/search?query=local.LCCN="n 79-21164"').data


@pytest.mark.parametrize("sid", ["LC|n79021164", "LC%7Cn++79021164", "LC%7Cn%20%2079021164"])
def test_numbers_in_the_enhanced_record_are_as_in_the_paper(past, sid):
    lines = past.get(f"/processed/{sid}", headers={"Accept": "text/plain"}).text.replace("\\", "").splitlines()
    assert {"=901  $a030640615$91", "=910  $asalt roads$ba history$91", "=920  $a0-306$91"} <= set(lines)


def test_odd_text_stays_text(past):
    heading = past.get(f"/viaf/{past.odd}/viaf.json").json["mainHeadings"]["data"]["text"]
    assert heading.startswith("O'Odd ]]> &amp; <b")
    xml = etree.XML(past.get(f"/viaf/{past.odd}/viaf.xml").data)
    assert xml.findtext(".//{*}text") == heading
    assert xml.find(".//{*}source").get("nsid") == ODD_NUMBER
    assert xml.findtext(".//{*}source").count("|") == 1
    processed = "/processed/" + quote(f"BÜ.1|{ODD_NUMBER}", safe="")
    for address in f"/viaf/{past.odd}/marc21.xml", processed, "/oai?verb=ListRecords&metadataPrefix=oai_dc":
        assert "]]> &amp; <b" in "".join(valid_xml(past.get(address).data).itertext())
    for address in processed, f"/reconcile/preview?id={past.odd}", f"/translate?to=BÜ.1&name={quote(heading)}":
        page = html.fromstring(past.get(address, headers={"Accept": "text/html"}).text)
        assert heading in page.find(".//h1").text_content()
    assert etree.XML(past.get("/viaf/search?query=%00%0B<%EF%BF%BF").data) is not None


def test_a_source_code_that_is_no_set_name_still_has_a_set(past):
    specs = [each.text for each in valid_xml(past.get("/oai?verb=ListSets").data).iter("{*}setSpec")]
    assert specs == ["B(DC).1", "DNB", "LC"]
    listed = valid_xml(past.get("/oai?verb=ListIdentifiers&metadataPrefix=marc21&set=B(DC).1").data)
    assert [each.text for each in listed.iter("{*}identifier")] == [f"{BASE}/viaf/{past.odd}"]


def test_a_pseudonym_traced_by_heading_alone_leads_to_its_cluster(past):
    assert past.get(f"/viaf/{past.survivor}/viaf.json").json["x500s"]["x500"]["@viafLink"] == str(past.marlow)
    marc = valid_xml(past.get(f"/viaf/{past.survivor}/marc21.xml").data)
    assert marc.findtext("{*}datafield[@tag='500']/*[@code='1']") == f"{BASE}/viaf/{past.marlow}"

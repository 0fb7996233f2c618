"""VIAF's routes on the sample, against real responses and with a real client."""

import io
import json
import re

import pymarc
import pytest
from api_support import id_of, valid_xml
from lxml import etree
from onomast.cypher.stored.clusters import all_clusters
from onomast.publish.api import cluster_xml
from onomast.publish.web.uris import Uris
from records import members
from running_server import BASE, application, running_server
from shared_data import shared
from viapy.api import ViafAPI, ViafEntity

JSON = {"Accept": "application/json"}
SPACES = {"s": "http://www.loc.gov/zing/srw/", "v": "http://viaf.org/viaf/terms#"}


@pytest.fixture(scope="module")
def client(module_sample):
    with application(module_sample) as app:
        yield app.test_client()


def real(name):
    return shared(f"data/protocols/viaf/{name}").read_bytes()


def xml_paths(element, above=""):
    here = f"{above}/{element.tag}"
    own = {here, *(f"{here}@{name}" for name in element.attrib)}
    return own.union(*(xml_paths(child, here) for child in element.iterchildren("*")))


def json_paths(value, above=""):
    """Whatever the number in a prefix, and whether an element stands once or repeats."""
    if isinstance(value, list):
        return set().union(*(json_paths(each, above) for each in value))
    if isinstance(value, dict):
        return set().union(
            *(json_paths(each, f"{above}/{re.sub(r'ns[0-9]+', 'ns', key)}") for key, each in value.items())
        )
    return {above}


def everybody(client, **options):
    return client.get("/viaf/search?query=cql.allRecords=1&maximumRecords=100" + options.pop("more", ""), **options)


def sru(client, query, **parameters):
    root = etree.XML(client.get("/viaf/search", query_string={"query": query, **parameters}).data)
    return root, root.xpath("//v:mainHeadings/v:data[1]/v:text/text()", namespaces=SPACES)


def test_the_2025_json_has_only_what_viaf_sends(client):
    ours, theirs = json_paths(everybody(client, headers=JSON).json), json_paths(json.loads(real("search-2025.json")))
    assert len(ours) > 90
    assert ours - theirs == set()


def test_the_classic_json_has_viafs_shape_and_only_strings(client):
    body = everybody(client, more="&httpAccept=application/json", headers=JSON).json
    ours, theirs = json_paths(body), json_paths(json.loads(real("search-classic-2017.json")))
    # The capture is of works, which have authors and a language. The sample's persons have neither.
    assert {path for path in theirs - ours if not re.search("/titles/|/languageOfEntity/", path)} == set()
    json.loads(json.dumps(body), parse_int=pytest.fail, parse_float=pytest.fail)
    nothing = client.get("/viaf/search?query=qwxzyk&httpAccept=application/json")
    assert nothing.json == json.loads(real("search-classic-empty.json"))


def test_the_xml_has_viafs_elements_in_viafs_order(client):
    ours, theirs = etree.XML(everybody(client).data), etree.XML(real("search-2016.xml"))
    # These are in the capture of 2025.
    later = ("}occupation", "}fieldOfActivity", "@viafLink")
    assert {path for path in xml_paths(ours) - xml_paths(theirs) if not any(name in path for name in later)} == set()
    order = [child.tag for child in etree.XML(real("dump-cluster-27066713.xml"))]
    for cluster in ours.iterfind(".//v:VIAFCluster", SPACES):
        places = [order.index(child.tag) for child in cluster if child.tag in order]
        assert places == sorted(places)
    assert xml_paths(sru(client, "qwxzyk")[0]) <= xml_paths(etree.XML(real("search-empty.xml")))


def test_a_dumps_cluster_is_one_line_in_the_dumps_namespaces(module_sample):
    with module_sample.reading() as graph:
        line = cluster_xml(next(all_clusters(graph)), Uris(BASE, module_sample.settings.sources), dump=True)
    ours, theirs = etree.XML(line), etree.XML(real("dump-cluster-27066713.xml"))
    assert line.startswith(b"<VIAFCluster ")
    assert b"\n" not in line
    assert xml_paths(ours[1]) == xml_paths(theirs[1])


def test_a_cluster_says_the_same_in_every_rendering(client, module_sample):
    number, clemens = id_of(module_sample, "ELM:a112"), id_of(module_sample, "ELM:a113")
    xml = etree.XML(client.get(f"/viaf/{number}", headers={"Accept": "application/xml"}).data)
    current = client.get(f"/viaf/{number}", headers=JSON).json["ns1:VIAFCluster"]
    classic = client.get(f"/viaf/{number}/viaf.json").json
    assert client.get(f"/viaf/{number}?httpAccept=application/json", headers=JSON).json == classic
    assert xml.findtext("v:viafID", namespaces=SPACES) == current["ns1:viafID"] == classic["viafID"] == str(number)
    assert xml.xpath("v:sources/v:source/text()", namespaces=SPACES) == ["ELM|a112", "LINDE|a209"]
    assert current["ns1:sources"]["ns1:source"][0] == {"nsid": "a112", "content": "ELM|a112"}
    assert classic["sources"]["source"][0] == {"@nsid": "a112", "#text": "ELM|a112"}
    assert current["ns1:birthDate"] == classic["birthDate"] == "1835-11-30"
    assert current["ns1:x500s"]["ns1:x500"]["viafLink"] == str(clemens)
    assert classic["mainHeadings"]["mainHeadingEl"][0]["links"] == {"link": {"match": None, "#text": "LINDE|a209"}}
    assert xml.find(".//v:match", SPACES).tail == "LINDE|a209"
    links = json.loads(client.get(f"/viaf/{number}/justlinks.json").data)
    assert links == {"viafID": str(number), "ELM": ["a112"], "LINDE": ["a209"]}


def test_an_unknown_date_is_zero(client, module_sample):
    number = id_of(module_sample, "ELM:a126")
    assert client.get(f"/viaf/{number}", headers=JSON).json["ns1:VIAFCluster"]["ns1:deathDate"] == 0
    assert client.get(f"/viaf/{number}/viaf.json").json["deathDate"] == "0"


@pytest.mark.parametrize(("key", "kind"), [("a102", "title"), ("a104", "joint author"), ("a106", "double date")])
def test_a_link_says_what_made_it(client, module_sample, key, kind):
    xml = etree.XML(client.get(f"/viaf/{id_of(module_sample, f'ELM:{key}')}/viaf.xml").data)
    assert kind in xml.xpath("//v:match/@type", namespaces=SPACES)


def test_every_marc_record_is_valid_and_has_a_700_for_each_source(client, module_sample):
    for number, keys in members(module_sample).items():
        data = client.get(f"/viaf/{number}/marc21.xml").data
        valid_xml(data)
        (record,) = pymarc.parse_xml_to_array(io.BytesIO(data))
        assert record["001"].data == f"viaf{number}"
        assert len(record["008"].data) == 40
        assert len(record.get_fields("100")) == 1
        entries = [(field.indicator2, field["2"], field["0"]) for field in record.get_fields("700")]
        assert entries == [("7", code, f"({code}){own}") for code, own in (key.split(":") for key in keys)]


def test_the_enhanced_record_has_the_papers_fields(client):
    data = client.get("/processed/ELM%7Ca112").data
    valid_xml(data)
    (record,) = pymarc.parse_xml_to_array(io.BytesIO(data))
    counted = {(field.tag, field["a"]): field.get("9") for field in record.fields if field.tag > "900"}
    assert record["100"]["a"] == "Twain, Mark,"
    assert counted.items() >= {
        (("910", "the gilded age"), "1"),
        (("921", "american publishing company"), "2"),
        (("930", "mark twain"), "4"),
        (("940", "eng"), "4"),
        (("943", "187x"), "2"),
        (("944", "am"), "4"),
        (("950", "warner, charles dudley"), "1"),
    }
    assert (record["999"]["a"], record["999"]["2"], len(record["999"].get_subfields("b"))) == ("4", "ELM", 4)
    assert "=910" in client.get("/processed/ELM|a112", headers={"Accept": "text/html"}).text
    assert client.get("/processed/ELM|nobody").status_code == 404


def test_autosuggest(client, module_sample):
    father, son = client.get("/viaf/AutoSuggest?query=alexandre+dum").json["result"]
    number, heading = str(id_of(module_sample, "ELM:a107")), "Dumas, Alexandre, 1802-1870"
    assert int(father.pop("score")) > int(son["score"])
    fixed = {"term": heading, "displayForm": heading, "nametype": "personal", "viafid": number, "recordID": number}
    assert father == fixed | {"elm": "a107", "linde": "a206", "saule": "a307"}
    assert len(client.get("/viaf/AutoSuggest?query=m").json["result"]) == 10
    assert client.get("/viaf/AutoSuggest?query=qwxzyk").json == {"query": "qwxzyk", "result": None}
    assert (
        client.get("/viaf/AutoSuggest?query=qwxzyk&callback=a.b_1").text == 'a.b_1({"query":"qwxzyk","result":null});'
    )
    assert client.get("/viaf/AutoSuggest?query=a&callback=alert(1)").status_code == 400
    assert client.get("/viaf/AutoSuggest?query=" + "a" * 1001).status_code == 400


@pytest.mark.parametrize(
    ("query", "surnames"),
    [
        ('local.personalNames all "mark twain"', ["Twain"]),
        ("local.personalNames all mark twain", ["Twain"]),
        ('LOCAL.PERSONALNAMES ALL "Mark "Twain""', ["Twain"]),
        ('local.personalNames all ""Mark" Twain" and local.sources = "elm"', ["Twain"]),
        (r'local.personalNames =/ignoreCase "Mark \"Twain\""', ["Twain"]),
        ('local.personalNames all "twain\\"', ["Twain"]),
        ('local.personalNames all "clemens"', ["Twain", "Clemens"]),
        ('local.mainHeadingEl all "clemens"', ["Clemens"]),
        ('local.names all "twain"', ["Twain", "Clemens"]),
        ('local.mainHeadingEl = "Twain" and local.personalNames = "Twain"', ["Twain"]),
        ('local.mainHeadingEl exact "Dumas, Alexandre, 1824-1895"', ["Dumas"]),
        ('local.mainHeadingEl exact "Dumas"', []),
        ('local.mainHeadingEl any "verne austen"', ["Verne", "Austen"]),
        ('local.personalNames all "twain" and local.sources = "saule"', []),
        ("(local.personalNames=twain or local.personalNames=verne) not local.sources=saule", ["Twain"]),
        ('local.personalNames all "lagerl*" sortby holdingscount', ["Lagerlöf"]),
        ('local.personalNames all "selma lagerlfö"', ["Lagerlöf"]),
        ('local.title all "huckleberry finn"', ["Twain"]),
        ('cql.any all "twain sawyer"', ["Twain"]),
        ("selma lagerlof", ["Lagerlöf"]),
        ('local.source = "ELM|a112"', ["Twain"]),
        ('local.personalNames all ""', []),
        *((f'local.{index} all "twain"', []) for index in ("corporateNames", "geographicNames", "uniformTitleWorks")),
    ],
)
def test_cql(client, query, surnames):
    root, headings = sru(client, query)
    assert root.find("s:diagnostics", SPACES) is None
    assert [heading.partition(",")[0] for heading in headings] == surnames
    assert root.findtext("s:numberOfRecords", namespaces=SPACES) == str(len(surnames))


@pytest.mark.parametrize(
    ("query", "parameters", "number"),
    [
        ('local.names all "twain', {}, 10),
        ("local.names all", {}, 10),
        ("(twain", {}, 10),
        ("twain and", {}, 10),
        ("local.nothing = twain", {}, 16),
        ("local.names < twain", {}, 19),
        ('local.names near "twain"', {}, 19),
        ("a prox b", {}, 37),
        (" or ".join("a" * 30), {}, 38),
        ("(" * 900, {}, 13),
        ("a" * 1001, {}, 12),
        ("", {}, 7),
        ("twain", {"maximumRecords": "-1"}, 6),
        ("twain", {"startRecord": "9" * 17}, 61),
        ("twain", {"recordSchema": "mods"}, 66),
        ("twain", {"operation": "scan"}, 4),
    ],
)
def test_a_bad_request_gets_a_diagnostic(client, query, parameters, number):
    root, headings = sru(client, query, **parameters)
    assert (root.findtext(".//{*}diagnostic/{*}uri"), headings) == (f"info:srw/diagnostic/1/{number}", [])


def test_pages_and_short_records(client):
    _, whole = sru(client, "cql.allRecords=1")
    root, page = sru(client, "cql.allRecords=1", startRecord=4, maximumRecords=3, recordSchema="BriefVIAF")
    assert (len(whole), page) == (10, whole[3:6])
    assert root.xpath("//s:recordPosition/text()|s:nextRecordPosition/text()", namespaces=SPACES) == list("4567")
    assert root.find(".//v:history", SPACES) is None
    records = everybody(client, headers=JSON).json["searchRetrieveResponse"]["records"]["record"]
    assert [list(record["recordData"]) for record in records[:2]] == [["ns2:VIAFCluster"], ["ns3:VIAFCluster"]]
    assert "local.personalNames" in client.get("/viaf/search").text


def test_viapy_suggests_searches_and_reads_dates(module_sample, monkeypatch):
    number = id_of(module_sample, "ELM:a106")
    with running_server(module_sample, "/names") as server:
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(ViafAPI, "api_base", f"{server.url}/viaf")
        monkeypatch.setattr(ViafAPI, "uri_base", f"{server.url}/viaf")
        api = ViafAPI()
        assert [row["viafid"] for row in api.suggest("selma lager")] == [str(number)]
        (hit,) = api.find_person("Selma Lagerlöf")
        assert (hit.viaf_id, hit.nametype, hit.label) == (str(number), "Personal", "Lagerlöf, Selma, 1858-1940")
        assert hit.uri == f"{server.url}/viaf/{number}/"
        assert [each.label[-4:] for each in api.find_person("dumas")] == ["1870", "1895"]
        assert (api.suggest("qwxzyk"), api.find_person("qwxzyk"), api.find_corporate("dumas")) == ([], None, None)
        assert (ViafEntity(number).birthyear, ViafEntity(number).deathyear) == (1858, 1940)

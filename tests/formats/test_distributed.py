"""RDF, Wikidata, VIAF, EAC-CPF, TEI and MADS."""

import csv
import gzip
import json
import random
import unicodedata

import msgspec
import pytest
from dialects.written import authority
from formats.carriers import items, reads
from formats.distributed import FORMATS, GND, NUMBERS, claim, cluster, entity, written
from onomast.cypher.store import Store
from onomast.linker import link
from onomast.loader import load
from onomast.loader.dialects import extract
from onomast.loader.formats import Notice, Read, Rejected, limits, streams
from onomast.loader.inspection import inspect
from onomast.ontology.errors import OnomastError, UnreadableInputError
from onomast.ontology.records import Authority, Deletion, Identifier, OtherRecord, Relation, Span
from onomast.ontology.source_record import SourceRecord
from onomast.publish import close_app, create_app
from shared_data import shared

PREFIXES = f"""@prefix gnd: <{GND}> . @prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix foaf: <http://xmlns.com/foaf/0.1/> . @prefix mads: <http://www.loc.gov/mads/rdf/v1#> .
@prefix gvp: <http://vocab.getty.edu/ontology#> . @prefix s: <http://schema.org/> .
@prefix lc: <http://id.loc.gov/authorities/names/> . @prefix n: <https://d-nb.info/gnd/> .
"""


def facts_in(data, source="X"):
    return [extract(read.record, source) for read in reads(data.encode() if isinstance(data, str) else data)]


def real(name, source="X"):
    return facts_in(shared(f"data/distributed/{name}").read_bytes(), source)


@pytest.mark.parametrize("name", FORMATS)
def test_each_format_gives_the_person_and_its_stored_record_gives_it_again(name):
    found = items(written(name))
    assert [type(item) for item in found] == [Read] * 3
    for number, read in zip(NUMBERS, found, strict=True):
        unread = []
        person = extract(read.record, "X", unread)
        assert person.id.endswith(str(number))
        assert (person.heading.plain, person.dates.born) == ("Müller, Ida", Span(1901, 1901, False, 2, 3))
        assert [each.value for each in person.identifiers if each.scheme == "viaf"] == [f"7{number}"]
        assert len(person.variants) <= 1
        assert unread == []
        assert "ida@" not in repr(person)
        assert extract(msgspec.json.decode(msgspec.json.encode(read.record), type=SourceRecord), "X") == person


@pytest.mark.parametrize("name", FORMATS)
def test_packing_line_ends_encodings_and_the_size_of_blocks_make_no_difference(name, monkeypatch):
    data, expected = written(name), facts_in(written(name))
    for other in (gzip.compress(data), data.replace(b"\n", b"\r\n"), data.decode().encode("utf-16"), data.rstrip()):
        assert facts_in(other) == expected
    many = written(name, range(100000001, 100000040))
    expected = items(many)
    monkeypatch.setattr(streams, "BLOCK", 1777)
    assert items(many) == expected


@pytest.mark.parametrize("name", FORMATS)
def test_a_file_cut_short_says_so_and_gives_only_whole_records(name):
    data, whole = written(name), facts_in(written(name))
    cut = data[: data.rindex(b"1901") + 2]
    found = items(cut)
    assert any(isinstance(item, Rejected | Notice) and item.cut_short for item in found)
    assert facts_in(cut) == whole[:2]


@pytest.mark.parametrize("name", [name for name in FORMATS if name not in ("JSON-LD", "Wikidata API", "N-Triples")])
def test_a_damaged_record_costs_no_other(name):
    data = written(name, change=lambda n, text: text.replace("1901", '"<1901') if n == NUMBERS[1] else text)
    (rejected,) = (item for item in items(data) if not isinstance(item, Read))
    assert (b'"<1901' in rejected.raw, rejected.raw in data, rejected.cut_short) == (True, True, False)
    assert facts_in(data) == facts_in(written(name))[::2]


def test_a_lost_end_tag_costs_no_other_record():
    data = written("TEI", change=lambda n, text: text.replace("</person>", "") if n == NUMBERS[0] else text)
    assert [type(item) for item in items(data)] == [Rejected, Read, Read]


def test_a_records_triples_may_lie_anywhere():
    data = written("N-Triples", range(1, 400))
    lines = data.splitlines(keepends=True)
    random.Random(1).shuffle(lines)
    assert sorted(facts_in(b"".join(lines)), key=lambda person: int(person.id)) == facts_in(data)


def test_a_graph_too_long_to_parse_at_once(monkeypatch):
    data = written("JSON-LD", range(1, 900))
    monkeypatch.setattr(limits, "RECORD_BYTES", 30_000)
    monkeypatch.setattr(streams, "BLOCK", 5000)
    assert len(reads(data)) == 899


def test_entities_are_expanded_only_if_they_are_plain():
    doctype = b'<!DOCTYPE r [<!ENTITY a "Ida"><!ENTITY b "&a;&a;"><!ENTITY c SYSTEM "file:///nowhere">]><rdf:RDF'
    names = dict(zip(NUMBERS, "abc", strict=True))
    data = written("RDF/XML", change=lambda n, text: text.replace("Ida", f"&{names[n]};")).replace(b"<rdf:RDF", doctype)
    assert [person.heading.plain for person in facts_in(data)] == ["Müller, Ida"]
    assert sum(isinstance(item, Rejected) for item in items(data)) == 2


def test_rdf_without_entities_says_so():
    with pytest.raises(UnreadableInputError, match="describes no person"):
        items(b"<http://example.org/a> <http://example.org/b> 1 .\n")


def test_the_gnd_names_other_records_by_uri():
    pen, writer, poet = facts_in(
        PREFIXES
        + """n:11 a gnd:Pseudonym ; gnd:preferredNameForThePerson "Pen, Al" ; gnd:realIdentity n:12 ;
            gnd:professionOrOccupation n:13, n:19 ; gnd:dateOfBirth "-0384" .
        n:12 a gnd:DifferentiatedPerson ; gnd:preferredNameForThePerson "Roe, Al" ; gnd:pseudonym n:11, n:18 .
        n:13 a gnd:NewClass ; gnd:gndIdentifier "13" ; gnd:preferredNameForTheSubjectHeading "Poet, lyric" .""",
        "DNB",
    )
    assert (pen.identity, pen.occupations, pen.dates.born) == ("pseudonym", ("Poet, lyric",), Span(-384, -384))
    assert [(name.plain, name.relation, name.links) for name in writer.related] == [
        ("Pen, Al", Relation.PSEUDONYM, ("DNB:11",)),
        ("DNB:18", Relation.PSEUDONYM, ("DNB:18",)),
    ]
    assert poet == OtherRecord("DNB", "13", "subject")


def test_a_deprecated_record_of_lc_is_a_deletion():
    text = "lc:n1 a mads:DeprecatedAuthority, mads:PersonalName ; mads:useInstead lc:n2 ."
    assert facts_in(PREFIXES + text, "LC") == [Deletion("LC", "n1", "person", ("LC:n2",))]


@pytest.mark.parametrize(
    ("label", "is_person"),
    [
        *[
            (label, True)
            for label in ("Roe, J. R. (John Ross)", "Roe, Al, 1901-", "Jerome, Saint, -420", "St. John, Al")
        ],
        *[(label, False) for label in ("Roe, Al, 1901-1980. Poems", "Roe, Albert. Poems", "Roe, Ash & Co.", "Bible")],
        *[(label, False) for label in ("Downe (London, England)", "Acme, Inc.", "Tide Meeting (1990 : Kiel, Germany)")],
    ],
)
def test_skos_shows_a_person_only_by_the_label(label, is_person):
    (facts,) = facts_in(f'{PREFIXES} lc:n1 skos:prefLabel "{label}" ; skos:inScheme lc: .')
    assert isinstance(facts, Authority) == is_person
    # A guess must not end a person that is stored from MARC.
    assert facts.id == ("n1" if is_person else "")


def test_a_label_is_kept_as_it_is_written():
    label = "Roe, Al (1809-1882 ; naturaliste)"
    eac = written("EAC-CPF", [1]).decode().replace("Miller, Ida", label)
    (person,) = facts_in(f'{PREFIXES} <a> a foaf:Person ; skos:prefLabel "{label}" .')
    assert (person.heading.text, person.heading.epithet, person.dates.born) == (label, "naturaliste", Span(1809, 1809))
    assert facts_in(eac)[0].variants[0].text == label


def test_a_named_resource_without_a_known_class_is_counted():
    person, other = facts_in(f'{PREFIXES} <a> s:name "Al Roe" ; s:birthDate "1901" . <b> a s:Bakery ; s:name "Acme" .')
    assert (person.heading.plain, type(other)) == ("Al Roe", OtherRecord)


def test_uris_that_end_alike_stay_apart():
    said = ' a foaf:Person ; foaf:name "Al Roe" .\n'
    text = f"<http://a.org/card#me>{said}<http://b.org/card#me>{said}<http://a.org/p/7>{said}"
    found = facts_in(f'{PREFIXES}{text}<http://a.org/o/7> a foaf:Organization ; foaf:name "Acme" .')
    assert [facts.id for facts in found] == ["http://a.org/card#me", "http://b.org/card#me", "7", ""]


@pytest.mark.parametrize(
    ("text", "born", "died"),
    [("Dutch painter, born 1950", 1950, None), ("Dutch painter, active 1970-1990", None, None)],
)
def test_the_estimates_of_ulan_are_not_life_dates(text, born, died):
    (person,) = facts_in(
        f"""{PREFIXES} <http://vocab.getty.edu/ulan/5> a gvp:PersonConcept ; skos:prefLabel "Roe, Al" ; foaf:focus
        [ gvp:biographyPreferred [ gvp:estStart "1950" ; gvp:estEnd "2050" ; s:description "{text}" ] ] ."""
    )
    assert (person.dates.born and person.dates.born.earliest, person.dates.died) == (born, died)


def time(year, precision, rank="normal", **qualifiers):
    return claim({"time": f"{year}-01-01T00:00:00Z", "precision": precision}, rank, **qualifiers)


@pytest.mark.parametrize(
    ("claims", "span"),
    [
        ([time("+1901", 9)], Span(1901, 1901)),
        ([time("-0384", 9)], Span(-384, -384)),
        ([time("+1900", 7)], Span(1800, 1899)),
        ([time("+1850", 8)], Span(1850, 1859)),
        ([time("+1901", 9, P1480={"id": "Q5727902"})], Span(1901, 1901, True)),
        ([time("+1901", 9, "deprecated"), time("+1905", 9)], Span(1905, 1905)),
        ([time("+1901", 9), time("+1905", 9, "preferred")], Span(1905, 1905)),
        ([time("+1901", 9), time("+1905", 9)], Span(1901, 1905)),
        ([{"mainsnak": {"snaktype": "somevalue"}}], None),
    ],
)
def test_the_precision_and_rank_of_a_date_in_wikidata(claims, span):
    assert facts_in(entity(1, P569=claims))[0].dates.born == span


def test_the_numbers_of_wikidata():
    numbers = {"P213": [claim("0000 0001 2282 8149")], "P268": [claim("11907123g"), claim("11111111x", "deprecated")]}
    assert set(facts_in(entity(1, P214=[], **numbers), "WKP")[0].identifiers) == {
        Identifier("wikidata", "Q1"),
        Identifier("isni", "0000000122828149"),
        Identifier("BNF", "11907123"),
    }


def test_other_kinds_are_recognised():
    found = facts_in(entity(1, P31=[claim({"id": "Q3918"})])) + facts_in(cluster(1, "Geographic"))
    found += facts_in(
        '<listOrg><org xml:id="o"><person xml:id="p"><persName>Al Roe</persName></person></org></listOrg>'
    )
    found += facts_in("<mads><authority><name/><titleInfo/></authority></mads>")
    kinds = [getattr(facts, "kind", "person") for facts in found]
    assert kinds == ["corporate body", "place", "corporate body", "person", "work"]


def test_an_abandoned_cluster_leads_to_its_successor():
    text = (
        "<abandoned_viaf_record><viafID>1</viafID><redirect><directto>2</directto></redirect></abandoned_viaf_record>"
    )
    assert facts_in(text, "VIAF") == [Deletion("VIAF", "1", "authority", ("VIAF:2",))]


def test_every_real_file_gives_its_records():
    folder = shared("data/distributed")
    with (folder / "SOURCES.tsv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["format"] != "xlsx"]
    assert len(rows) > 25
    for row in rows:
        found = []
        report = inspect(folder / row["format"] / row["file"], "X", each=found.append)
        assert (report.records, report.rejected, report.cut_short) == (int(row["records"].split()[0]), 0, False), row
        if isinstance(found[0], Authority) and "(none)" not in row["first_id"]:
            assert found[0].id in row["first_id"]
            names = " ".join(name.text for name in found[0].names[:3])
            assert found[0].heading.surname in unicodedata.normalize("NFC", row["first_heading"]), names


@pytest.mark.parametrize(
    "names",
    [
        ("lc-madsrdf-xml/n78095637.rdf", "lc-madsrdf-nt/n78095637.nt"),
        ("gnd-turtle/118624822.ttl", "gnd-jsonld/118624822.jsonld"),
        ("viaf-cluster-xml/27066713.xml", "viaf-cluster-lines/27066713.txt"),
    ],
)
def test_two_syntaxes_give_the_same_facts(names):
    def unordered(person):
        return [set(value) if isinstance(value, tuple) else value for value in msgspec.structs.astuple(person)]

    assert unordered(real(names[0])[0]) == unordered(real(names[1])[0])


@pytest.mark.parametrize("source", ["DNB", "X"])
def test_rdf_and_marc_give_the_same_person(source):
    (person,) = real("gnd-turtle/118540238.ttl", source)
    marc = authority(
        *("001 118540238", "003 DE-101", "035 __ $a(DE-588)118540238", "548 __ $a28.08.1749-22.03.1832$4datx"),
        "100 1_ $aGoethe, Johann Wolfgang \x98von\x9c$d1749-1832",
        source=source,
    )
    assert (person.key, person.heading.text, person.dates) == (marc.key, marc.heading.text, marc.dates)


@pytest.fixture
def plain_store(tmp_path):
    with Store(tmp_path / "store", create=True) as store:
        yield store


def loaded(store, source, data, **options):
    path = store.folder.parent / "file"
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    return load(store, source, [path], **options)


@pytest.mark.slow
def test_a_library_changes_from_marc_to_rdf_and_our_own_rdf_comes_back(plain_store):
    leader = "=LDR  00000nz  a2200000n  4500"
    loaded(plain_store, "LC", f"{leader}\n=001  n100000001\n=100  1\\$aMüller, Ida\n=371  \\\\$mida@example.org\n")
    loaded(plain_store, "TEI", written("TEI", NUMBERS[1:2]))
    link(plain_store)
    app = create_app(plain_store, "http://localhost")
    try:
        client = app.test_client()

        def check_pages():
            for key in ("LC:n100000001", "TEI:p100000002"):
                for address in (f"/record?authority={key}", f"/processed/{key}", f"/viaf/sourceID/{key}"):
                    text = client.get(address, follow_redirects=True).text
                    assert "Ida" in text and "ida@" not in text, address

        check_pages()
        before = client.get("/viaf/sourceID/LC|n100000001").location
        assert loaded(plain_store, "LC", written("JSON-LD lines", NUMBERS[:1]), replace=True).stored == 1
        assert loaded(plain_store, "LC", written("JSON-LD lines", NUMBERS[:1])).unchanged == 1
        link(plain_store)
        assert client.get("/viaf/sourceID/LC|n100000001").location == before
        check_pages()
        for syntax in ("text/turtle", "application/rdf+xml", "application/n-triples", "application/ld+json"):
            (person,) = facts_in(client.get(before, headers={"Accept": syntax}, follow_redirects=True).data)
            assert (person.heading.plain, person.dates.born.day) == ("Müller, Ida", 3)
            assert person.id == before.rstrip("/").rpartition("/")[2]
            assert Identifier("LC", "n100000001") in person.identifiers
    finally:
        close_app(app)


def test_only_linked_keeps_the_records_that_cite_another_source(plain_store):
    dump = "\n".join([entity(1, P244=[claim("n79021767")]), entity(2, P227=[claim("118547739")]), entity(3, P31=[])])
    with pytest.raises(OnomastError, match="no other source"):
        loaded(plain_store, "WKP", dump, only_linked=True)
    loaded(plain_store, "LC", "id,name\nn1,Roe\n")
    report = json.loads(msgspec.json.encode(loaded(plain_store, "WKP", dump, only_linked=True)))
    assert [report[key] for key in ("read", "stored", "unlinked", "other")] == [3, 1, 1, 1]

"""A case and a near miss for each method, all in one small catalogue."""

import pytest
from onomast.cypher.store import Store
from onomast.linker.titles.review import draft_queue, title_queue
from onomast.linker.titles.stored_numbers import found_numbers
from onomast.linker.titles.work_groups import all_works
from onomast.ontology.title_links import Status
from records import load_records, person
from title_cases import book, linked, load_json, orcid, paper, researcher

ISNI = "0000000121032683"


def number(n):
    return f"024  7\\$a{orcid(n)}$2orcid"


def with_orcid(name, n):
    return f"{name}$0https://orcid.org/{orcid(n)}"


def edition(key, *names, year=2011, fields=()):
    return book(key, "Moorlandschaften Nordhessens", *names, publisher="Lumen", year=year, fields=fields)


STANDARD_NUMBERS = [
    person("adler", "Adler, Ilka", number(1)),
    person("adler2", "Adler, Ilka"),
    book("n1", "Quallen", with_orcid("Adler, I.", 1)),
    book("n2", "Rotoren", with_orcid("Zobel, Knut", 1)),
    person("borg", "Borg, Tove", f"024  7\\$a{ISNI}$2isni"),
    book("n3", "Fjorde", f"Borg, Tove$0(isni){ISNI}"),
    person("cruz1", "Cruzado, Ines", number(2)),
    person("cruz2", "Cruzado, Ines", number(2)),
    book("n4", "Salinen", with_orcid("Cruzado, Ines", 2)),
    book("n5", "Molche", with_orcid("Borg, Tove", 3), f"Adler, Ilka$0(T)adler2$0(orcid){orcid(1)}"),
    person("dahl", "Dahlke, Uta", number(4)),
    book("n6", "Kometen", with_orcid("Dahlke, Uta", 5)),
]
ORCID_DATA = [
    person("eck", "Eckhoff, Runa", "373  \\\\$aUniversität Bielefeld"),
    book("o1", "Gletscher", "Eckhoff, Runa", doi="10.1234/o1"),
    book("o2", "Tabak", "Eckhoff, Runa"),
    person("falk", "Falkner, Odo", "373  \\\\$aUniversität Bremen"),
    book("o3", "Brücken", "Falkner, Odo", doi="10.1234/o3"),
    person("gans", "Ganser, Pia"),
    book("o4", "Seide im Barock", "Ganser, Pia$0(T)gans"),
    book("o5", "Zinnfiguren", "Ganser, P.", doi="10.1234/o5"),
    person("holm", "Holmer, Jost"),
    book("o6", "Pilze", with_orcid("Holmer, Jost$0(T)holm", 13)),
    book("o7", "Segeln", with_orcid("Holmer, Jost", 13)),
    book("o8", "Dampf", with_orcid("Irmler, Kai$0(T)holm", 14)),
    person("jost", "Jostock, Lea", "373  \\\\$aUniversität Trier"),
]
RESEARCHERS = [
    researcher(10, "Runa", "Eckhoff", employers=["Bielefeld University"], works=[("Glaciers", "10.1234/O1")]),
    researcher(11, "Odo", "Falkner", employers=["Universität Bern"], works=[("Brücken", "10.1234/o3")]),
    researcher(12, "Pia", "Ganser", works=[("Seide im Barock", ""), ("Tin soldiers", "10.1234/o5")]),
    researcher(15, "Lea", "Jostock", employers=["Universität Trier"]),
    researcher(16, "Lea", "Jostock", employers=["Universität Trier"]),
    researcher(22, "Zora", "Quandt", employers=["Hochschule Anhalt"], works=[("Hopfenanbau", "")]),
]
WORKS = [
    person("kort", "Kortner, Alma", "400  1\\$aKortnerova, Alma", dates="1950-"),
    person("kort2", "Kortner, Alma"),
    book("w1", "Der gläserne Deich", "Kortner, Alma$0(T)kort", year=1990),
    book("w2", "The glass dyke", "Kortner, Alma", fields=["240  10$aDer gläserne Deich"], year=1995),
    book("w3", "The glass dyke", "Kortner, Alma", year=2001),
    book("w4", "Gläserne Deich", "Kortnerova, Alma", year=1965),
    book("w5", "Der gläserne Deich", "Kortner, Alma", year=1964),
    book("w6", "Gedichte", "Kortner, Alma$0(T)kort", year=1980),
    book("w7", "Gedichte", "Kortner, Alma", year=2010),
    person("lenz1", "Lenzen, Bodo"),
    person("lenz2", "Lenzen, Bodo"),
    book("w8", "Tiefbau am Hang", "Lenzen, Bodo$0(T)lenz1"),
    book("w9", "Tiefbau am Hang", "Lenzen, Bodo$0(T)lenz2"),
    book("w10", "Tiefbau am Hang", "Lenzen, Bodo"),
    person("mahr", "Mahrt, Edda"),
    book("w11", "Orgeln der Marsch", "Mahrt, Edda$0(T)mahr$81\\p", fields=["883  0\\$81\\p$aonomast-name"]),
    book("w12", "Orgeln der Marsch", "Mahrt, Edda"),
    book("w13", "Salz und Sole", "Mahrt, Edda$0(T)mahr"),
    book("w14", "Salz und Sole", "Mahrt, Edda$0(T)unloaded"),
    book("w15", "Salz und Sole", "Mahrt, Edda"),
]
MANIFESTATIONS = [
    person("noll", "Nollau, Fritz"),
    edition("m1", "Nollau, Fritz$4aut$0(T)noll"),
    edition("m2", fields=["700  1\\$aNollau, Fritz$4edt"]),
    edition("m3", fields=["700  1\\$aNollau, Fritz$4edt"]),
    edition("m4"),
    edition("m5", year=2012),
    edition("m6", fields=["250  \\\\$a2. Aufl."]),
]
DRAFTS = [
    *(book(f"d{n}", f"Flechten {'abcdef'[n]}x", with_orcid("Oberlin, Sina", 20), year=2010 + n) for n in range(6)),
    *(book(f"e{n}", f"Moose {'abcd'[n]}x", with_orcid("Pahlke, Timo", 21)) for n in range(4)),
    book("f1", "Hopfenanbau", "Quandt, Zora", year=2019),
    person("rau", "Rausch, Vito"),
    *(book(f"g{n}", f"Farne {'abcde'[n]}x", with_orcid("Rausch, Vito", 23)) for n in range(5)),
]
COAUTHORS = [
    person("sand", "Sandvoss, Ilse"),
    book("c1", "Katalyse", "Sandvoss, Ilse$0(T)sand", "Tewes, Arno"),
    book("c2", "Membranen", "Sandvoss, Ilse", "Tewes, Arno"),
    book("c3", "Lyrikband", "Sandvoss, Ilse", "Tewes, Britta"),
    person("mue", "Müller, Thomas"),
    book("c4", "Laser", "Müller, Thomas$0(T)mue", "Ulbrich, Gesa", "Vahle, Nils", "Wiegand, Oda", "Yildirim, Can"),
    book("c5", "Prismen", "Müller, Thomas", "Ulbrich, Gesa"),
    person("sch", "Schmidt, Michael"),
    book("c6", "Enzyme", "Schmidt, Michael$0(T)sch", "Zander, Ria", "Abeln, Udo", "Brodersen, Eike"),
    book("c7", "Hefen", "Schmidt, Michael", "Zander, Ria", "Abeln, Udo", "Brodersen, Eike"),
]
OTHER_ELEMENTS = [
    person("wenzel", "Wenzel, Gerd"),
    book("1007865237", "Sozialrecht", "Wenzel, Gerd$0(T)wenzel", publisher="Fachhochschulverlag", ddc="340", year=2010),
    book("106711971X", "Wohngeld", "Wenzel, Gerd$0(T)wenzel", publisher="Fachhochschulverlag", ddc="340", year=2015),
    book("103192924X", "Grundsicherung", "Wenzel, Gerd", publisher="Fachhochschulverlag", ddc="340", year=2013),
    book("x1", "Angeln", "Wenzel, Gerd", publisher="Kosmos", ddc="790", year=2013),
    person("dorn", "Dornbusch, Eva"),
    book(
        "x2", "Tenside", "Dornbusch, Eva$0(T)dorn", fields=["856  40$uhttps://opus.example.edu/1", "650  \\7$aKolloid"]
    ),
    book("x3", "Schaum", "Dornbusch, Eva", fields=["856  40$uhttps://opus.example.edu/2", "650  \\7$aKolloid"]),
    person("ehl", "Ehlert, Mats", dates="1961-"),
    book("x4", "Reet", "Ehlert, Mats$d1961-"),
    book("x5", "Torf", "Ehlert, Mats$d1912-"),
    person("shared", "Frahm, Gero", "008  000101n| azannaabn          |a aba      "),
    book("x6", "Deichbau", "Frahm, Gero$0(T)shared"),
    book("x7", "Deichbau", "Frahm, Gero"),
]
CITATIONS = [
    person("gerl", "Gerlach, Nele"),
    book("s1", "Alpha", "Gerlach, Nele$0(T)gerl", doi="10.1234/s1"),
    book("s2", "Beta", "Gerlach, Nele", doi="10.1234/s2"),
    book("s3", "Gamma", "Gerlach, Nele", doi="10.1234/s3"),
    book("s4", "Delta", "Gerlach, Nele", doi="10.1234/s4"),
]
PAPERS = [
    paper("10.1234/S2", "Gerlach", "Nele", "10.1234/S1"),
    paper("10.1234/s3", "Gerlach", "N.", "10.1234/between"),
    paper("10.1234/between", "Gerlach", "Nele", "10.1234/s1"),
    paper("10.1234/s4", "Gerlach", "Nele", "10.1234/stranger"),
    paper("10.1234/stranger", "Hinz", "Paul", "10.1234/s1"),
]
CROWDS = [
    *(person(f"wang{n}", "Wang, Wei") for n in range(60)),
    book("k1", "Seidenraupen", "Wang, Wei$0(T)wang57"),
    book("k2", "Seidenraupen", "Wang, Wei"),
    book("k3", "Staudämme", "Wang, Wei"),
    person("ost", "Ostertag, Lio"),
    book("k4", "Bosonen", "Ostertag, Lio$0(T)ost", *(f"Kollege{'x' * n}, Al" for n in range(60)), year=2012),
    book("k5", "Quarks", "Ostertag, Lio", *(f"Kollege{'x' * n}, Al" for n in range(60)), year=2012),
]


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory, module_neo4j_uri):
    with Store(tmp_path_factory.mktemp("titles") / "store", neo4j=module_neo4j_uri, create=True) as store:
        groups = STANDARD_NUMBERS, ORCID_DATA, WORKS, MANIFESTATIONS, DRAFTS, COAUTHORS, OTHER_ELEMENTS, CITATIONS
        load_records(store, "T", *(record for group in (*groups, CROWDS) for record in group))
        load_records(
            store, "U", book("u1", "La digue de verre", "Kortner, Alma$0(T)kort", fields=["240  10$aSturmflut"])
        )
        load_records(store, "T", book("w16", "Sturmflut", "Kortner, Alma"))
        load_json(store, "ORCID", *RESEARCHERS)
        load_json(store, "Crossref", *PAPERS)
        accepted = linked(store, accept_probable=True)
        yield store, linked(store), accepted


@pytest.mark.parametrize(
    ("title", "surname", "authority", "method"),
    [
        ("n1", "Adler", "adler", "standard number"),
        ("n3", "Borg", "borg", "standard number"),
        ("o1", "Eckhoff", "eck", "ORCID data"),  # name with affiliation, and a claim by DOI
        ("o5", "Ganser", "gans", "ORCID data"),  # name with a work
        ("o7", "Holmer", "holm", "ORCID data"),  # the ORCID of a linked field
        ("w2", "Kortner", "kort", "work"),  # a translation
        ("w3", "Kortner", "kort", "work"),  # and its reprint, which lacks the original title
        ("w4", "Kortnerova", "kort", "work"),  # a variant, fifteen years after the birth
        ("w16", "Kortner", "kort", "work"),  # from another source
        ("k2", "Wang", "wang57", "work"),  # among sixty namesakes
        ("c2", "Sandvoss", "sand", "co-authors"),
        ("c7", "Schmidt", "sch", "co-authors"),
        ("103192924X", "Wenzel", "wenzel", "other elements"),  # the paper's example
        ("x3", "Dornbusch", "dorn", "other elements"),
        ("x4", "Ehlert", "ehl", "life dates"),
        ("s2", "Gerlach", "gerl", "self-citation"),
        ("s3", "Gerlach", "gerl", "self-citation"),  # through a paper that the catalogue lacks
    ],
)
def test_a_link_is_made(catalogue, title, surname, authority, method):
    link = catalogue[1][title, surname]
    assert (link.status, link.authority, link.method, link.probable) == (Status.LINKED, f"T:{authority}", method, False)
    assert 0.9 < link.score <= 1
    assert link.date
    assert link.evidence


@pytest.mark.parametrize(
    ("title", "surname", "status", "reason"),
    [
        ("n2", "Zobel", Status.REVIEW, "the names differ"),
        ("n4", "Cruzado", Status.REVIEW, "several authorities"),
        ("n6", "Dahlke", Status.REFUSED, "another ORCID"),
        ("o2", "Eckhoff", Status.REVIEW, "only the name"),  # not claimed
        ("o3", "Falkner", Status.REVIEW, "only the name"),  # claimed by someone at another university
        ("w7", "Kortner", Status.REVIEW, "only the name"),  # a generic title
        ("w10", "Lenzen", Status.REVIEW, "T:lenz1 and T:lenz2"),
        ("w12", "Mahrt", Status.REVIEW, "only the name"),  # its sibling's link is a machine's
        ("w15", "Mahrt", Status.REVIEW, "T:mahr and T:unloaded"),
        ("c3", "Sandvoss", Status.REVIEW, "only the name"),
        ("c5", "Müller", Status.REVIEW, "so common a name"),
        ("x1", "Wenzel", Status.REVIEW, "only the name"),
        ("x5", "Ehlert", Status.REFUSED, "years of birth"),
        ("x7", "Frahm", Status.REVIEW, "shared by several"),
        ("s4", "Gerlach", Status.REVIEW, "only the name"),  # the chain runs through a stranger
        ("k3", "Wang", Status.REFUSED, "many authorities"),
        ("k5", "Ostertag", Status.REVIEW, "only the name"),  # so many co-authors say nothing
        ("c2", "Tewes", Status.UNMATCHED, ""),
    ],
)
def test_a_near_miss_is_not_linked(catalogue, title, surname, status, reason):
    link = catalogue[1][title, surname]
    assert (link.status, link.authority) == (status, "")
    assert reason in link.reason


def test_no_link_before_the_fifteenth_year(catalogue):
    for found in catalogue[1:]:
        link = found["w5", "Kortner"]
        assert "T:kort" not in [link.authority, *(each.authority for each in link.candidates)]


def test_a_rare_name_alone_is_only_probable(catalogue):
    link = catalogue[2]["o2", "Eckhoff"]
    assert (link.authority, link.method, link.probable) == ("T:eck", "name", True)


@pytest.mark.parametrize("place", [("n2", "Zobel"), ("n4", "Cruzado"), ("w10", "Lenzen"), ("x7", "Frahm")])
def test_a_conflict_is_not_accepted_as_probable(catalogue, place):
    assert catalogue[2][place].status is Status.REVIEW


def test_a_cataloguers_link_is_left_alone(catalogue):
    assert ("n5", "Adler") not in catalogue[2]


def test_found_orcids_are_marked_as_machine_made(catalogue):
    with catalogue[0].reading() as graph:
        found = list(found_numbers(graph))
    # Not Falkner's (another university), Irmler's (another name) or Jostock's (two of that name at Trier).
    assert [(each.authority, each.identifier.value, each.method) for each in found] == [
        ("T:eck", orcid(10), "name and affiliation"),
        ("T:gans", orcid(12), "claimed work"),
        ("T:holm", orcid(13), "linked field"),
    ]
    assert all(each.identifier.machine_made for each in found)


def test_works_span_translations_but_not_generic_titles(catalogue):
    with catalogue[0].reading() as graph:
        works = {key: membership.work for key, membership in all_works(graph)}
    assert works["T:w1"] == works["T:w2"] == works["T:w3"]
    assert works["T:w16"] == works["U:u1"]
    assert "T:w7" not in works


def test_a_record_without_persons_gets_them_from_its_edition(catalogue):
    _, found, accepted = catalogue
    link = found["m4", "Nollau"]
    assert (link.status, link.method, link.candidates[0].authority) == (Status.REVIEW, "manifestation", "T:noll")
    assert (link.proposed.entry, link.proposed.roles) == ("added", ("edt",))
    assert (accepted["m4", "Nollau"].status, accepted["m4", "Nollau"].authority) == (Status.ADDED, "T:noll")
    assert not {("m5", "Nollau"), ("m6", "Nollau")} & accepted.keys()


def test_drafts_are_ranked_by_titles(catalogue):
    with catalogue[0].reading() as graph:
        total, (first, second) = draft_queue(catalogue[0], graph)
    # Pahlke has four titles, and Rausch and Falkner have namesakes.
    assert total == 2
    assert (first.heading.plain, first.first_year, first.last_year, len(first.titles)) == (
        "Oberlin, Sina",
        2010,
        2015,
        6,
    )
    assert (second.orcid, second.affiliations, second.records) == (orcid(22), ("Hochschule Anhalt",), ("T:f1",))


def test_the_queue_holds_every_doubt_once(catalogue):
    store, found, _ = catalogue
    with store.reading() as graph:
        pages = [title_queue(store, graph, offset, 10) for offset in range(0, 60, 10)]
    cases = [link for page in pages for _, link in page.cases]
    assert len(cases) == pages[0].total
    assert set(cases) == {link for link in found.values() if link.status is Status.REVIEW}
    assert [link.score for link in cases] == sorted((link.score for link in cases), reverse=True)

"""The cases in sections 3.2 to 4 of Schilling and Wiesenmüller (2024), and their kin, from MARC 21 and from PICA+."""

import pytest
from onomast.cypher.store import Store
from onomast.linker.pseudonyms.steps import move_titles
from pseudonym_cases import SYNTAXES, Book, Person, identities, load_cases, outcome, results

beets, hildebrand = identities(
    Person("beets", "Beets, Nicolaas", "1814-1903", ("Beets, Nikolaus", "Beets, Nicolas")),
    Person("hildebrand", "Hildebrand", "1814-1903"),
)
radomyslskij, zinovev = identities(
    Person("radomyslskij", "Radomyslʹskij, Ovsej-Geršen", "1883-1936"),
    Person("zinovev", "Zinov'ev, Grigorij Evseevič", "1883-1936", ("Sinowjew, G.",)),
)
hegewisch, baltisch = identities(
    Person("hegewisch", "Hegewisch, Franz Hermann", "1783-1865"), Person("baltisch", "Baltisch, Franz", "1783-1865")
)
hoffmann, kishon = identities(
    Person("hoffmann", "Hoffmann, Ferenc", "1924-2005"), Person("kishon", "Kishon, Ephraim", "1924-2005")
)
borgersrud, stromme = identities(
    Person("borgersrud", "Borgersrud, Lars", "1949-"), Person("stromme", "Strømme, Ottar", "1949-")
)
krug, niebuhr = identities(
    Person("krug", "Krug, Karl", "1861-1927", ("Krug, Carl",), occupation="Orientalist"),
    Person("niebuhr", "Niebuhr, Carl", "1861-1927", occupation="Orientalist"),
)
chemist = Person("chemist", "Krug, Carl", "1865-1930", occupation="Chemiker")
rothacker, nowak = identities(
    Person("rothacker", "Rothacker, Gottfried", "1901-1940"), Person("nowak", "Nowak, Bruno", "1901-1940")
)
karen, tania, dinesen = identities(
    Person("karen", "Blixen, Karen", "1885-1962"),
    Person("tania", "Blixen, Tania", "1885-1962", ("Blixen, Karen", "Dinesen, Isak")),
    Person("dinesen", "Dinesen, Isak", "1885-1962"),
)
king, bachman = identities(Person("king", "King, Stephen", "1947-"), Person("bachman", "Bachman, Richard", "1947-"))
vian, sullivan = identities(
    Person("vian", "Vian, Boris", "1920-1959"), Person("sullivan", "Sullivan, Vernon", "1920-1959")
)
stranger = Person("stranger", "Straub, Peter", "1943-2022")
# They share a name with an identity, and nothing speaks for them.
other_bachman = Person("other-bachman", "Bachman, Richard", "1950-", occupation="Zoologe")
other_sinowjew = Person("other-sinowjew", "Sinowjew, G.")
PERSONS = [each for each in list(globals().values()) if isinstance(each, Person)]

RIGHT, UNDECIDABLE = ("right already", ""), ("undecidable", "")


def moved(person):
    return "moved", person.number


def review(person):
    return "to review", person.number


def editions(name, author, *statements):
    """One work in successive years, each edition with its statement and outcome."""
    return [
        (Book(f"{name}-{place}", author, f"The {name} business", statement, 1980 + place, "eng"), expected)
        for place, (statement, expected) in enumerate(statements)
    ]


ANGERER = "mit Zeichn. von Rudolf Angerer. [Ins Dt. übertr. von Friedrich Torberg u. Gerhard Bronner]"
KRUG = "Über Condensationen des Anhydrides der 1-Phenyl-3-methyl-pyrazolon-Bz.-o.-Carbonsäure"
OPPROR = "I tilfelle opprøret i det norske militærapparatet fra 1814 til 1905"
AFRICA = {"work": "Out of Africa"}
BACHMAN, KING = "Richard Bachman", "Stephen King"

CASES = [
    # 3.2
    (Book("beets-a", beets, "Camera obscura", "van Hildebrand"), moved(hildebrand)),
    (Book("beets-variant", beets, "Stichtelijke uren", "von Nikolaus Beets"), RIGHT),
    # 3.3
    (Book("zinovev", zinovev, "Der Krieg und die Krise des Sozialismus", "G. Sinowjew"), RIGHT),
    (Book("zinovev-old", radomyslskij, "Geschichte der Partei", "G. Sinowjew"), moved(zinovev)),
    (Book("zinovev-cyrillic", radomyslskij, "Ленинизм", "Г. Зиновьев"), moved(zinovev)),
    (Book("hegewisch", baltisch, "Armuth und Reichthum", "[Verf.: Franz Hermann] H[egewisch]"), moved(hegewisch)),
    (Book("kishon", kishon, "Kishons beste Tiergeschichten", ANGERER), RIGHT),
    (Book("kishon-old", hoffmann, "Kishons beste Reisegeschichten", ANGERER), moved(kishon)),
    (Book("kishon-subtitle", hoffmann, "Kein Öl, Moses?", subtitle="neue Satiren von Ephraim Kishon"), moved(kishon)),
    (Book("kishon-typo", hoffmann, "Der Blaumilchkanal", "Ephraim Kihson"), moved(kishon)),
    (
        Book("borgersrud", borgersrud, OPPROR, set_title="Våpen mot folket", set_statement="Ottar Strømme"),
        moved(stromme),
    ),
    (Book("borgersrud-set", borgersrud, "Den hemmelige hæren", "Ottar Strømme"), moved(stromme)),
    (Book("borgersrud-part", borgersrud, "Fra 1905 til 1940", set_number="borgersrud-set"), moved(stromme)),
    (Book("kishon-set", hoffmann, "Familiengeschichten", set_title="Kishons Werke", set_number="gone"), moved(kishon)),
    (Book("second-author", stranger, "Two hands", f"Peter Straub ; {BACHMAN}", added=[(king, "aut")]), moved(bachman)),
    (Book("editor", None, "Night tales", f"ed. by {BACHMAN}", 1980, added=[(king, "edt")]), moved(bachman)),
    # 3.4
    (Book("niebuhr", niebuhr, KRUG, "Carl Krug", 1892, ddc="547"), review(chemist)),
    (Book("niebuhr-own", niebuhr, "Die Amarna-Zeit", "Carl Niebuhr", 1899, ddc="932"), RIGHT),
    (Book("niebuhr-real", niebuhr, "Die Chronologie der Amarna-Briefe", "Karl Krug", 1896, ddc="932"), moved(krug)),
    (Book("nowak-1", nowak, "Die Kinder von Kirwang", "Bruno Nowak", 1939), review(nowak)),
    (Book("nowak-2", nowak, "Die Kinder von Kirwang", "Gottfried Rothacker", 1941), review(nowak)),
    (Book("blixen-3", tania, "Winter's tales", "Isak Dinesen (Karen Blixen)", 1942, "eng"), review(dinesen)),
    (
        Book(
            "blixen-4",
            tania,
            "Wintergeschichten",
            "Tania Blixen. Dt. von Jürgen Schweier",
            2001,
            "ger",
            work="Winter's tales",
        ),
        RIGHT,
    ),
    (Book("king-as", king, "Thinner", f"{KING} writing as {BACHMAN}", 1996), review(bachman)),
    # 4: one edition settles the rest
    (Book("king-first", king, "Thinner", BACHMAN, 1984, "eng"), moved(bachman)),
    (Book("king-silent", king, "Thinner", "", 1985, "eng"), moved(bachman)),
    (Book("king-german", king, "Der Fluch", "Dt. von Nora Jensen", 1985, "ger", work="Thinner"), moved(bachman)),
    (Book("king-spanning", bachman, "Thinner", "", 1986, "eng"), RIGHT),
    (Book("king-own", bachman, "Carrie", KING, 1974), moved(king)),
    *editions("outlier", king, *((each, moved(bachman)) for each in (BACHMAN, BACHMAN, KING, BACHMAN))),
    *editions("change", king, *((each, review(bachman)) for each in (BACHMAN, BACHMAN, KING, KING, ""))),
    *editions("first", king, *((each, review(bachman)) for each in (BACHMAN, KING, KING, KING, KING))),
    *editions("even", king, *((each, review(king)) for each in (KING, BACHMAN, KING, BACHMAN))),
    # 4: the name follows the language
    (Book("africa-en", tania, "Out of Africa", "Isak Dinesen", 1937, "eng"), moved(dinesen)),
    (Book("africa-da", tania, "Den afrikanske farm", "Karen Blixen", 1937, "dan", **AFRICA), moved(karen)),
    *(
        (Book(f"africa-{year}", tania, "Afrika", "Tania Blixen", year, "ger", **AFRICA), RIGHT)
        for year in range(1938, 1945)
    ),
    (Book("africa-en-silent", tania, "Out of Africa", "", 1985, "eng"), moved(dinesen)),
    (Book("africa-de-silent", karen, "Jenseits von Afrika", "", 1986, "ger", **AFRICA), moved(tania)),
    (Book("africa-fr-silent", tania, "La ferme africaine", "", 1942, "fre", **AFRICA), UNDECIDABLE),
    (Book("blixen-initial", tania, "Ehrengard", "K. Blixen", 1963, "dan"), moved(karen)),
    (Book("blixen-alone", tania, "Schatten wandern übers Gras", "Blixen", 1961, "ger"), UNDECIDABLE),
    # 4: editors and illustrators are decided per record
    (Book("editor-later", None, "Night tales", f"ed. by {KING}", 1990, added=[(king, "edt")]), RIGHT),
    (Book("editor-silent", None, "Night tales", "", 1985, added=[(king, "edt")]), UNDECIDABLE),
    (Book("drawn", stranger, "Pale pictures", "ill. by R. Bachman", 1980, added=[(king, "ill")]), moved(bachman)),
    (Book("drawn-silent", stranger, "Pale pictures", "Peter Straub", 1981, added=[(king, "ill")]), UNDECIDABLE),
    # Others do not mislead.
    (Book("translator", king, "Cujo", f"{KING} ; translated by Anna Bachman"), RIGHT),
    (Book("translator-alone", king, "Christine", "translated by R. Bachman"), UNDECIDABLE),
    (Book("introduction", bachman, "Roadwork", f"with an introduction by {KING}"), review(king)),
    (Book("forename", beets, "Gedichten", "Hildebrand Gurlitt"), UNDECIDABLE),
    (Book("ordinary-word", bachman, "The king must fall"), UNDECIDABLE),
    (Book("statement-first", king, "The Bachman books", KING), RIGHT),
    (Book("own-translator", vian, "Les morts", "Vernon Sullivan ; traduit par Boris Vian"), review(sullivan)),
    (Book("relative", king, "Small world", "Tabitha King"), review(king)),
    (Book("too-early", king, "A sermon on patience", KING, 1901), review(king)),
]
OTHERS = [
    Book("chemistry-1", chemist, "Zur Kenntnis der Anhydride aromatischer Carbonsäuren", "Carl Krug", 1895, ddc="547"),
    Book("chemistry-2", chemist, "Lötrohranalyse", "Carl Krug", 1914, ddc="543"),
    Book("two-parts", vian, "J'irai cracher", "Vernon Sullivan ; traduit par Boris Vian", added=[(vian, "trl")]),
    Book("both-linked", bachman, "Rage", BACHMAN, added=[(king, "")]),
]


@pytest.fixture(scope="module")
def found(tmp_path_factory, module_neo4j_uri):
    with Store(tmp_path_factory.mktemp("paper") / "store", neo4j=module_neo4j_uri, create=True) as store:
        for source in SYNTAXES:
            load_cases(store, *PERSONS, *(book for book, _ in CASES), *OTHERS, source=source)
        move_titles(store, workers=2)
        yield results(store)


@pytest.mark.parametrize("source", SYNTAXES)
@pytest.mark.parametrize(("book", "expected"), CASES, ids=[book.number for book, _ in CASES])
def test_case(found, source, book, expected):
    (link,) = found[f"{source}:{book.number}"]
    assert outcome(link) == expected, link.reason
    assert link.reason


@pytest.mark.parametrize("source", SYNTAXES)
def test_each_field_of_one_person_has_its_own_name(found, source):
    assert list(map(outcome, found[f"{source}:two-parts"])) == [moved(sullivan), RIGHT]
    assert list(map(outcome, found[f"{source}:both-linked"])) == [RIGHT, UNDECIDABLE]


def test_a_namesake_with_one_identity_is_not_judged(found):
    assert "MARC:chemistry-1" not in found


def test_the_evidence_shows_the_name_and_the_editions(found):
    (link,) = found["MARC:zinovev-old"]
    assert [(line.kind, line.left, line.note) for line in link.evidence] == [
        ("statement of responsibility", "G. Sinowjew", "by the variant Sinowjew, G.")
    ]
    (link,) = found["MARC:outlier-2"]
    assert [(line.kind, line.weight) for line in link.evidence] == [
        ("statement of responsibility", -1),
        ("other editions", 3),
    ]
    assert (link.former, link.method) == ("MARC:king", "pseudonym: majority")


def test_each_doubt_says_what_it_is(found):
    methods = {number: found[f"PICA:{number}"][0].method for number in ("king-as", "change-0", "even-0", "niebuhr")}
    assert list(methods.values()) == [
        f"pseudonym: {each}" for each in ("two names", "name changes", "editions disagree", "another person")
    ]
    assert "1982" in found["PICA:change-0"][0].reason
    assert [each.authority for each in found["PICA:niebuhr"][0].candidates] == [
        "PICA:chemist",
        "PICA:krug",
        "PICA:niebuhr",
    ]

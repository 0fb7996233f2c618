import pytest
from dialects.written import marc, parts, unimarc
from onomast.loader.dialects import dialect_of
from onomast.ontology.records import Deletion, Identifier, Name, OtherRecord, Relation, Span, Title, TitleKind

BNF = ("001 FRBNF119385408", "100 __ $a19970701afrey50      ba0")
IDREF = ("001 02716487X", "003 http://www.idref.fr/02716487X")
HEADING = "200 _1 $aGoncourt$bEdmond de"
GENERAL = "100 __ $a19961119d1996    m  y0frey50      ba"


@pytest.mark.parametrize(
    ("leader", "lines", "dialect"),
    [
        ("00000nam  2200000   4500", [GENERAL, "200 1_ $aTitre"], "UNIMARC"),
        ("00000nam  2200000   450 ", ["100 1_ $aMann, Thomas", "245 10 $aTitle"], "MARC 21"),
        ("00000nam a2200000   4500", ["100 0_ $a50 Cent", "245 10 $aTitle"], "MARC 21"),
        ("00000dx   2200000   45  ", ["001 1"], "UNIMARC"),
        ("00000nx  a2200000   4500", ["001 1", "004 2", "852 __ $aShelf"], "MARC 21"),
        ("00000nx  h2200000   45  ", [BNF[1], "245 __ $aHugo$tŒuvres"], "UNIMARC"),
    ],
)
def test_the_fields_decide_the_dialect(leader, lines, dialect):
    assert dialect_of(marc(leader, *lines)) == dialect


def test_a_person_of_the_bnf():
    person = unimarc(
        *BNF,
        "010 __ $a0000000121324854$2VIAF",
        "101 __ $afre",
        "102 __ $aFR$aXX",
        "120 __ $ab",
        "200 _| $7ba0yba0y$8frefre$aGoncourt$bEdmond de$f1822-1896$cécrivain",
        "301 __ $aNancy$bDraveil",
        "700 _| $7ba0yca0y$8frerus$aГонкур$bЭдмон де",
        source="BNF",
    )
    assert person.id == "11938540"
    assert parts(person.heading) == Name("Goncourt", "Edmond de", "", "écrivain", "", "1822-1896", "Latn", "fre")
    assert person.variants == (Name("Гонкур", "Эдмон де", script="Cyrl", language="rus"),)
    assert person.identifiers == (Identifier("isni", "0000000121324854"),)
    assert (person.countries, person.gender, person.places) == (("FR",), "male", ("Nancy", "Draveil"))


def test_a_person_of_idref():
    person = unimarc(
        *IDREF,
        "033 __ $ahttp://catalogue.bnf.fr/ark:/12148/cb119385401$2BNF",
        "035 __ $a123456789$9sudoc",
        "035 __ $ahttp://viaf.org/viaf/9$2VIAF",
        "200 _1 $601$7ba0yca0y$aТолстой$bЛев",
        "200 _1 $601$7ba0yba0y$aTolstoï$bLéon",
        "900 __ $aTolstoï, Léon (1828-1910)",
        source="SUDOC",
    )
    assert (person.id, person.former_keys) == ("02716487X", ("SUDOC:123456789",))
    assert [name.surname for name in person.names] == ["Tolstoï", "Толстой"]
    assert person.identifiers == (Identifier("BNF", "11938540"), Identifier("viaf", "9"))


@pytest.mark.parametrize(
    ("subfields", "born", "died"),
    [
        ("$a 17820222  1860    ?", Span(1782, 1782, month=2, day=22), Span(1860, 1860, True)),
        ("$a 19..               ", Span(1900, 1999), None),
        ("$a           1860     ", None, Span(1860, 1860)),
        ("$a-0384     -0322     ", Span(-384, -384), Span(-322, -322)),
        ("$a19370318$b2001    ?", Span(1937, 1937, month=3, day=18), Span(2001, 2001, True)),
        ("$a19XX", Span(1900, 1999), None),
    ],
)
def test_coded_dates(subfields, born, died):
    dates = unimarc(HEADING, f"103 __ {subfields}").dates
    assert (dates.born, dates.died) == (born, died)


def test_pseudonyms_by_code_or_by_phrase():
    alone = unimarc(*BNF, HEADING, "400 _| $5e$aEgo", "500 _| $5z$0Voir le nom réel$314793800$aAzevedo")
    assert (alone.identity, alone.variants[0].relation) == ("pseudonym", Relation.PSEUDONYM)
    assert alone.related == (Name("Azevedo", relation=Relation.REAL_NAME, links=("BNF:14793800",)),)
    assert unimarc(HEADING, "500 _| $5f$31$aUn", "500 _| $5f$32$aAutre").identity == "shared pseudonym"
    assert unimarc(HEADING, "500 _| $5z$0Voir aussi$31$aUn").related[0].relation is Relation.UNSTATED


def test_other_kinds_of_authority():
    assert unimarc(*BNF, HEADING, kind="dx  a") == Deletion("X", "11938540", "person")
    assert unimarc("210 02 $aAcadémie", kind="nx  b") == OtherRecord("X", "u1", "corporate body")
    assert unimarc(HEADING, kind="ny  a") == OtherRecord("X", "u1", "reference")


@pytest.mark.parametrize(
    "heading", ["$37$aHugo, Victor (1802-1885)$tHernani", "$37$1200 1$aHugo$bVictor$f1802-1885$1230  $aHernani"]
)
def test_a_name_title_authority(heading):
    work = unimarc(BNF[1], f"240 __ {heading}", kind="nx  h")
    assert work.titles == (Title("Hernani", kind=TitleKind.NAME_TITLE),)
    assert work.mentions[0].name == Name("Hugo", "Victor", dates="1802-1885", links=("X:7",))


def test_a_title_of_the_bnf():
    record = unimarc(
        "001 FRBNF399707320000001",
        GENERAL,
        "010 __ $a88-04-40682-8",
        "200 1_ $a\x88L'\x89autre face$bTexte imprimé$eroman$fIsaac Asimov$gtrad. de C. Scaglia",
        "210 __ $aParis$cDenoël",
        "454 _0 $1001X$12001 $aSecond foundation.",
        "461 _0 $039992408$tFondation$fIsaac Asimov$v3",
        "600 _| $312139492$aBeard$bPeter$311989609$xCritique",
        "700 _| $312233499$oISNI0000000110800114$aAsimov$b, Isaac$4070",
        "702 _| $601$aScaglia$bCesare$4730",
        "702 _| $601$7ca$aСкалья$bЧезаре",
        kind="nam  ",
    )
    assert (record.id, record.year, record.format, record.isbns) == ("39970732", 1996, "am", ("9788804406822",))
    assert record.titles == (Title("L'autre face", "roman"), Title("Second foundation", kind=TitleKind.UNIFORM))
    assert record.responsibility == "Isaac Asimov ; trad. de C. Scaglia"
    assert (record.parent, record.parent_responsibility) == ("X:39992408", "Isaac Asimov")
    assert [(m.name.plain, m.entry, m.roles, m.name.links) for m in record.mentions] == [
        ("Beard, Peter", "subject", (), ("BNF:12139492",)),
        ("Asimov, Isaac", "main", ("aut",), ("BNF:12233499",)),
        ("Scaglia, Cesare", "added", ("trl",), ()),
    ]
    assert record.mentions[1].identifiers == (Identifier("isni", "0000000110800114"),)
    assert record.mentions[2].other_scripts[0].surname == "Скалья"


@pytest.mark.parametrize(
    ("lines", "link"), [(["003 http://www.sudoc.fr/12345678X"], "SUDOC:02716487X"), ([], "X:02716487X")]
)
def test_a_bare_link_is_the_issuer_s(lines, link):
    record = unimarc(*lines, GENERAL, "200 1_ $aTitre", "700 _1 $302716487X$aHugo", kind="nam  ")
    assert record.mentions[0].name.links == (link,)

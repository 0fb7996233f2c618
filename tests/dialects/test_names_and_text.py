import pytest
from dialects.written import authority, book, from_pica, parts
from onomast.ontology.records import Name, Relation


@pytest.mark.parametrize(
    ("field", "name"),
    [
        ("1_ $aCannon, Daniel.", Name("Cannon", "Daniel")),
        ("1_ $aSmith, Nelson F.", Name("Smith", "Nelson F.")),
        ("1_ $aBaur, Joh.", Name("Baur", "Joh.")),
        (
            "1_ $aQuinn, A. W.$q(Alonzo Wallace),$d1899-1977.",
            Name("Quinn", "A. W.", "", "", "Alonzo Wallace", "1899-1977"),
        ),
        ("1_ $aGoethe, Johann Wolfgang \x98von\x9c", Name("Goethe", "Johann Wolfgang von")),
        ("1_ $aSalins, Genevie\u0300ve <<de>>", Name("Salins", "Geneviève de")),
        ("0_ $aAmbrosius <de Lombez>", Name("Ambrosius", epithet="de Lombez")),
        (
            "0_ $aHenry$bVIII,$cKing of England,$d1491-1547",
            Name("Henry", "", "VIII", "King of England", "", "1491-1547"),
        ),
        ("0_ $a<<ال>>مغربي، عبد القادر،$d1867-1956", Name("المغربي", "عبد القادر", dates="1867-1956")),
        ("1_ $aKing, Martin Luther, Jr.,", Name("King", "Martin Luther", epithet="Jr.")),
        ("1_ $aDavis, Sammy Jr.", Name("Davis", "Sammy", epithet="Jr.")),
        ("1_ $aLeroy, Bernard, photographe", Name("Leroy", "Bernard", epithet="photographe")),
        ("1_ $aJan Paweł II, pape,", Name("Jan Paweł", numeration="II", epithet="pape")),
        ("1_ $aPeter, Rußland, Kaiser, I.", Name("Peter", numeration="I", epithet="Rußland, Kaiser")),
        ("1_ $aBaptista, de Finario", Name("Baptista", epithet="de Finario")),
        ("1_ $aIbn Ǧallūn, al-Ṭahir,", Name("Ibn Ǧallūn", "al-Ṭahir")),
        ("1_ $aQian, li qun", Name("Qian", "li qun")),
        ("1_ $ahooks, bell", Name("hooks", "bell")),
        ("0_ $aMalcolm X", Name("Malcolm X")),
        (
            "1_ $aWells, H. G. (Herbert George), 1866-1946",
            Name("Wells", "H. G.", "", "", "Herbert George", "1866-1946"),
        ),
        ("1_ $a崔 逹坤．", Name("崔 逹坤")),
        ("1_ $a\u200fרוזן, מינה,\u200f$d\u202a1947-\u202c", Name("רוזן", "מינה", dates="1947-")),
    ],
)
def test_a_heading_is_taken_apart(field, name):
    assert parts(authority(f"100 {field}").heading) == name


def test_a_qualifier_that_names_the_kind_of_variant_becomes_its_relation():
    person = authority("100 1_ $aMoll, Lena", "400 1_ $aM., Léna de (Pseud.)")
    assert tuple(map(parts, person.variants)) == (Name("M.", "Léna de", relation=Relation.PSEUDONYM),)


@pytest.mark.parametrize(
    "written", ["\x98Die\x9c Räuber", "\x88Die \x89Räuber", "<<Die>> Ra\u0308uber /", "¬Die¬ Räuber."]
)
def test_non_sorting_marks_go_and_their_words_stay(written):
    assert book(f"245 10 $a{written}").titles[0].text == "Die Räuber"


@pytest.mark.parametrize(
    ("written", "text"),
    [("Die @Räuber", "Die Räuber"), ("@Räuber", "Räuber"), ("L'@été", "L'été"), ("me@example.org", "me@example.org")],
)
def test_the_sorting_mark_of_pica_goes(written, text):
    assert from_pica("002@ $0Aa", f"021A $a{written}").titles[0].text == text

import pytest
from dialects.written import authority, marc
from onomast.loader.dialects import kind_of
from onomast.ontology.errors import UnusableRecordError
from onomast.ontology.records import Authority, Deletion, Identifier, Name, OtherRecord, Relation, Span, TitleKind

TWAIN = "100 1_ $aTwain, Mark,$d1835-1910"
GND = ("003 DE-101", "001 118540238", "035 __ $a(DE-101)118540238", "035 __ $a(DE-588)118540238")
K10PLUS = ("003 DE-627", "001 079324827", "035 __ $a(DE-588)118540238", "035 __ $a(DE-576)160", "079 __ $ag$bp$vpiz")
GOETHE = "100 1_ $aGoethe, Johann Wolfgang von$d1749-1832"
FIXED = "008 800201n| azannaabn          |a aaa      "


def relations(names):
    return {name.surname: name.relation for name in names}


def test_an_lc_record_goes_by_its_lccn_whatever_its_001():
    lines = ("001 4203062", "003 DLC", "010 __ $an  79021164 $zn78-89035$zsh 85000001", TWAIN)
    person = authority(*lines, source="LC")
    assert (person.id, person.former_keys) == ("n79021164", ("LC:n78089035", "LC:sh85000001"))
    assert "LC:4203062" in person.other_keys
    assert person.identifiers == ()


def test_a_copy_under_another_code_is_still_found_and_is_the_same_person():
    person = authority(*GND, GOETHE, "035 __ $z(DE-588)101488358$z(DE-588a)118540238", source="OURS")
    assert person.id == "118540238"
    assert set(person.other_keys) == {"DNB:118540238", "DE-101:118540238"}
    assert person.former_keys == ("OURS:101488358", "DNB:101488358", "DE-588a:118540238")
    assert person.identifiers == (Identifier("DNB", "118540238"),)


def test_the_number_of_k10plus_never_passes_for_a_gnd_number():
    assert authority(*K10PLUS, GOETHE, source="DNB").other_keys == ("DE-627:079324827", "DE-576:160")
    assert "K:079324827" in authority(*K10PLUS, GOETHE, source="K").other_keys


def test_a_record_that_only_cites_other_files_keeps_its_own_number():
    person = authority("003 X", "010 __ $an 79021164", "035 __ $a(DE-588)118624822", "035 __ $a(Y)77", TWAIN)
    assert (person.id, person.other_keys) == ("a1", ())
    assert {(n.scheme, n.value) for n in person.identifiers} == {("LC", "n79021164"), ("DNB", "118624822"), ("Y", "77")}


def test_rero_goes_by_its_a_number():
    assert authority("001 vtls0176", "003 RERO", "035 __ $aA000070488", TWAIN).id == "A000070488"


def test_identifiers_are_validated_and_machine_made_ones_marked():
    person = authority(
        TWAIN,
        "024 7_ $a0000 0001 2132 4854$2isni",
        "024 7_ $a0000 0001 2132 4855$2isni",
        "024 7_ $a--$2isni",
        "024 8_ $1http://viaf.org/viaf/50566653",
        "024 7_ $aQ7245$2wikidata$9v:Herkunft: cg001",
        "024 7_ $a6917277$2findagr",
        "700 17 $aTwain, Mark$0(DLC)n 79021164$2naf",
    )
    assert person.identifiers == (
        Identifier("isni", "0000000121324854"),
        Identifier("viaf", "50566653"),
        Identifier("wikidata", "Q7245", machine_made=True),
        Identifier("LC", "n79021164"),
    )


def test_other_scripts_and_fuller_forms_are_variants():
    person = authority(
        "100 1_ $aSergēs, M.",
        "378 __ $qManolēs",
        "700 14 $9U:Grek$9L:gre$aΣέργης, Μανώλης",
        "880 1_ $6400-01/Cyrl$aСергис, М.",
        "400 1_ $aSergēs, M.$tA work",
    )
    assert person.heading == Name("Sergēs", "M.")
    assert person.variants == (
        Name("Σέργης", "Μανώλης", script="Grek", language="gre"),
        Name("Сергис", "М.", script="Cyrl"),
        Name("Sergēs", "M.", fuller="Manolēs", relation=Relation.FULLER_NAME),
    )


@pytest.mark.parametrize(
    ("lines", "born", "died"),
    [
        (["100 1_ $aA, B,$d1916-", "046 __ $f19160226"], Span(1916, 1916, month=2, day=26), None),
        (["100 1_ $aA, B", "046 __ $f20.02.1469$g1534"], Span(1469, 1469, month=2, day=20), Span(1534, 1534)),
        (["100 1_ $aA, B", "046 __ $fca. 20. Jh."], None, None),
        (["100 1_ $aA, B", "548 __ $a1581-1582$4datw"], None, None),
        (
            ["100 1_ $aA, B$d1348-1409", "548 __ $a1348-1409$4datl$9v:Geburtsjahr ca."],
            Span(1348, 1348, True),
            Span(1409, 1409),
        ),
        (["100 1_ $aA, B", "400 1_ $aC, D,$d1857-1934"], Span(1857, 1857), Span(1934, 1934)),
        (["100 1_ $aA, B", "680 __ $aDates de vie: 1857-1926"], Span(1857, 1857), Span(1926, 1926)),
        (["100 1_ $aA, B", "670 __ $aX, 1990:$bt.p. (B A; b. Dec. 6, 1924)"], Span(1924, 1924), None),
        (["100 1_ $aA, B", "670 __ $aX, 1990:$bt.p. (B A; has a son, born 1980)"], None, None),
        (["100 1_ $aA, B", "670 __ $aX:$b(b. 1924)", "670 __ $aY:$b(b. 1931)"], None, None),
    ],
)
def test_life_dates(lines, born, died):
    dates = authority(*lines).dates
    assert (dates.born, dates.died) == (born, died)


def test_years_of_activity_are_one_period():
    assert authority("100 1_ $aA, B", "548 __ $a1581-1590$4datw").dates.active == Span(1581, 1590)
    assert authority("100 1_ $aA, B", "046 __ $s1581$t1590").dates.active == Span(1581, 1590)


def test_lc_and_the_gnd_describe_a_person_in_the_same_terms():
    lc = authority(
        TWAIN, "370 __ $aFlorida$cUnited States", "373 __ $aYale", "374 __ $aAuthors", "375 __ $aMales$2lcdgt"
    )
    gnd = authority(
        TWAIN,
        "043 __ $cXD-US$cZZ",
        "375 __ $a1",
        "510 2_ $aYale$4affi",
        "550 __ $aAuthors$4berc",
        "550 __ $aDr.$4akad",
        "551 __ $aFlorida$4ortg",
    )
    assert lc == gnd
    assert (lc.countries, lc.gender, lc.occupations) == (("US",), "male", ("Authors",))
    assert authority(TWAIN, "043 __ $cgw$cxxk$cxx").countries == ("DE", "GB")


def test_identities_in_the_wordings_of_lc():
    person = authority(
        TWAIN,
        "500 1_ $wr$iReal identity:$aClemens, Samuel",
        "500 1_ $wr$iAlternate identity:$aSnodgrass, Q.",
        "500 1_ $wnnnc$aConte, Louis de",
        "500 1_ $wr$iHusband:$aSpouse, A.",
        "500 1_ $wr$iMember:$aFriend, A.",
        "500 1_ $aBare, A.",
        "663 __ $aFor works of this author written under other names, search also under$bConte, Louis de,$bAlden, Jean",
    )
    assert person.identity == "pseudonym"
    assert relations(person.related) == {
        "Clemens": Relation.REAL_NAME,
        "Snodgrass": Relation.PSEUDONYM,
        "Conte": Relation.OTHER_IDENTITY,
        "Spouse": Relation.FAMILY,
        "Friend": Relation.OTHER_PERSON,
        "Bare": Relation.UNSTATED,
        "Alden": Relation.OTHER_IDENTITY,
    }


def test_a_shared_pseudonym_is_known_from_both_ends():
    writer = authority(
        "100 1_ $aDannay, Frederic",
        "500 1_ $aQueen, Ellery",
        "663 __ $aFor works written in collaboration with Manfred Lee, search also under:$bQueen, Ellery",
    )
    shared = authority(
        "100 1_ $aQueen, Ellery",
        "500 1_ $wnnnc$aDannay, Frederic",
        "500 1_ $wnnnc$aLee, Manfred",
        "663 __ $aJoint pseudonym of two writers. Search also under:$bDannay, Frederic$bLee, Manfred",
    )
    assert (writer.identity, relations(writer.related)) == ("", {"Queen": Relation.SHARED_PSEUDONYM})
    assert shared.identity == "shared pseudonym"
    assert set(relations(shared.related).values()) == {Relation.REAL_NAME}


def test_identities_in_the_codes_of_the_gnd():
    person = authority(
        "100 1_ $aBachman, Richard",
        "075 __ $bpip$2gndspec",
        "400 1_ $aEarly, R.$4nafr",
        "500 1_ $0(DE-101)118813250$0(DE-588)118813250$aKing, Stephen$4nawi$wr$iWirklicher Name",
        "500 1_ $aOld, Style$94:pseu",
    )
    assert person.identity == "pseudonym"
    assert person.variants[0].relation is Relation.EARLIER_NAME
    assert relations(person.related) == {"King": Relation.REAL_NAME, "Old": Relation.PSEUDONYM}
    assert person.related[0].links == ("DNB:118813250", "DE-101:118813250")
    assert authority(TWAIN, "075 __ $bpis$2gndspec").identity == "shared pseudonym"


def test_an_undifferentiated_record_keeps_its_titles_but_no_one_s_dates():
    person = authority(
        FIXED.replace("|a aaa", "|a aba"),
        "100 1_ $aBird, John",
        "670 __ $a[Author of Looking ahead]",
        "670 __ $aLooking ahead, 1981:$bt.p. (John Bird; b. 1940)",
    )
    assert person.undifferentiated
    assert [title.text for title in person.titles] == ["Looking ahead"]
    assert person.dates.born is None
    assert authority("079 __ $ag$bn", "100 1_ $aBird, John").undifferentiated


def test_a_name_title_record_lends_its_title_to_its_author():
    work = authority(TWAIN + ".$tRoughing it.$lGerman", "400 1_ $aTwain, Mark.$tDurch dick und dünn")
    assert work.name_title
    assert [(t.text, t.kind) for t in work.titles] == [
        ("Roughing it", TitleKind.NAME_TITLE),
        ("Durch dick und dünn", TitleKind.VARIANT),
    ]
    assert [(m.name, m.entry) for m in work.mentions] == [(Name("Twain", "Mark", dates="1835-1910"), "main")]
    assert authority(TWAIN + ".$tWorks.$kSelections").titles[0].kind is TitleKind.COLLECTIVE
    linked = authority(GOETHE + "$tFaust", "500 1_ $0(DE-588)118540238$aGoethe, Johann Wolfgang von$4aut1")
    assert linked.mentions[0].name.links == ("DNB:118540238",)


@pytest.mark.parametrize(
    ("lines", "kind"),
    [
        (["100 3_ $aMedici family"], "family"),
        (["110 2_ $aYale University"], "corporate body"),
        (["130 _0 $aBeowulf"], "work"),
        ([TWAIN + "$xTravel"], "subject"),
        ([FIXED.replace("n| az", "n| bz"), TWAIN], "reference"),
    ],
)
def test_other_kinds_are_counted(lines, kind):
    assert authority(*lines) == OtherRecord("X", "a1", kind)


@pytest.mark.parametrize("status", "dosx")
def test_each_status_that_means_gone(status):
    assert authority(TWAIN, "005 20180823150133.0", status=status) == Deletion(
        "X", "a1", "person", (), "20180823150133"
    )


def test_a_deletion_says_what_was_deleted():
    assert authority(TWAIN + "$tRoughing it", status="d").of == "authority"
    assert authority(status="d").of == "authority"


def test_a_split_of_lc_names_every_successor():
    gone = authority("010 __ $an 1", TWAIN, "682 __ $iReplaced by$aA$0(DLC)n 80000001$aB$0n 80000002", status="s")
    assert gone.successors == ("X:n80000001", "X:n80000002")


def test_the_gnd_announces_a_change_before_the_status_says_so():
    target = "$0(DE-101)121040011$0(DE-588)121040011$0https://d-nb.info/gnd/121040011"
    redirect = authority(*GND, GOETHE, f"682 __ $iUmlenkung{target}", source="DNB", status="c")
    assert redirect == Deletion("DNB", "118540238", "person", ("DNB:121040011",))
    assert isinstance(authority(*GND, GOETHE, "682 __ $iLoeschung", status="c"), Deletion)
    assert isinstance(authority(*GND, "100 1_ $a!!!Gesperrt!!!Goethe, J.", status="c"), Deletion)
    assert isinstance(authority(*GND, GOETHE, status="c"), Authority)
    assert isinstance(authority(*GND, GOETHE, f"682 __ $iAufspaltung-mit-Umlenkung{target}", status="c"), Authority)


def test_a_record_without_number_or_heading_is_unusable_but_has_a_kind():
    with pytest.raises(UnusableRecordError, match="no record number"):
        authority("001 ", TWAIN)
    with pytest.raises(UnusableRecordError, match="no heading"):
        authority("100 1_ $d1835-1910")
    assert kind_of(marc("00000dz", TWAIN)) == "person"
    assert kind_of(marc("", TWAIN)) == "person"
    assert kind_of(marc("00000nz", TWAIN + "$tRoughing it")) == "other"


@pytest.mark.parametrize("heading", ["Twain, Mark, 1835-1910", "Ego (Pseud.)", "Homer"])
def test_a_record_with_only_a_heading_is_read_like_any_other(heading):
    lines = ("001 n  79021164", "003 DLC", "005 20180823150133.0", FIXED.replace("aaa", "aba"), f"100 1_ $a{heading}")
    assert authority(*lines) == authority(*lines, "999 __ $aUnread")

import pytest
from dialects.written import authority, from_pica, pica
from msgspec.structs import replace
from onomast.loader.dialects import extract, kind_of
from onomast.ontology.errors import UnusableRecordError
from onomast.ontology.records import Authority, Deletion, Name, OtherRecord, Relation, Title, TitleKind

GOETHE = ("002@ $0Tp1", "003@ $0118540238", "007K $agnd$0118540238", "028A $dJohann Wolfgang$cvon$aGoethe")
DNB_LINK = "$9118514768$7Tp1$Vpiz$Agnd$0118514768$E1898$G1956$dBertolt$aBrecht"
BRECHT = Name("Brecht", "Bertolt", dates="1898-1956")
TITLE = ("002@ $0Aa", "021A $aBaal")


def test_pica_and_marc_give_the_same_person():
    in_pica = from_pica(
        *GOETHE,
        "001B $01250:31-08-11$t14:32:26.000",
        "006Y $Sisni$00000 0001 2099 9104",
        "007N $agnd$0101488358",
        "007N $apnd$0118540238",
        "028@ $PFilippo$lMaler$4pseu",
        "028P $T01$UCyrl$Lrus$dИоганн$aГёте",
        "028P $dJohann$aGoethe$SDLC$0n 79003362$2naf",
        f"028R {DNB_LINK}$4beza",
        "029R $9000$7Tb1$Agnd$01-2$aUniversität Leipzig$4affi",
        "032T $am",
        "041R $aSchriftsteller$4berc",
        "042B $aXA-DE",
        "042C $ager",
        "046G $aDie @Wahlverwandtschaften$f1809",
        "050E $aNekrolog, 1899",
        "050G $bDichter",
        "060R $a1749$b1832$4datl",
        "060R $a28.08.1749$b22.03.1832$4datx",
        "065R $aWeimar$4orts",
    )
    in_marc = authority(
        "001 118540238",
        "003 DE-101",
        "005 20110831143226.0",
        "024 7_ $a0000 0001 2099 9104$2isni",
        "035 __ $a(DE-588)118540238$z(DE-588)101488358$z(DE-588a)118540238",
        "043 __ $cXA-DE",
        "075 __ $bp$2gndgen",
        "100 1_ $aGoethe, Johann Wolfgang \x98von\x9c$d1749-1832",
        "375 __ $a1",
        "377 _7 $ager",
        "400 0_ $aFilippo$cMaler$4pseu",
        "500 1_ $0(DE-101)118514768$0(DE-588)118514768$aBrecht, Bertolt$d1898-1956$4beza",
        "510 2_ $aUniversität Leipzig$4affi",
        "548 __ $a1749-1832$4datl",
        "548 __ $a28.08.1749-22.03.1832$4datx",
        "550 __ $aSchriftsteller$4berc",
        "551 __ $aWeimar$4orts",
        "670 __ $aNekrolog, 1899",
        "672 _0 $a\x98Die\x9c Wahlverwandtschaften$f1809",
        "678 __ $bDichter",
        "700 14 $9U:Cyrl$9L:rus$aГёте, Иоганн",
        "700 17 $aGoethe, Johann$0(DLC)n 79003362$2naf",
        source="DNB",
    )
    assert in_pica == in_marc
    assert (in_pica.dates.born.day, len(in_pica.variants), len(in_pica.identifiers)) == (28, 3, 2)


def test_pseudonyms_and_mere_names():
    pseudonym = from_pica(*GOETHE, "004B $apip", f"028R {DNB_LINK}$4nawi")
    assert (pseudonym.identity, pseudonym.related[0].relation) == ("pseudonym", Relation.REAL_NAME)
    assert from_pica(*GOETHE, "004B $apis").identity == "shared pseudonym"
    assert from_pica("002@ $0Tn3", *GOETHE[1:]).undifferentiated


def test_redirects_deletions_and_splits():
    assert from_pica(*GOETHE, "008@ $au", f"039I {DNB_LINK}") == Deletion(
        "DNB", "118540238", "person", ("DNB:118514768",)
    )
    assert from_pica(*GOETHE, "008@ $au", "039I $9118514768", source="X").successors == ("X:118514768",)
    assert from_pica(*GOETHE, "008@ $ad") == Deletion("DNB", "118540238", "person")
    assert isinstance(from_pica(*GOETHE, "008@ $as", f"039G $as{DNB_LINK}"), Authority)


def test_a_work_lends_its_title_only_to_its_creator():
    work = ("002@ $0Tu1", "007K $agnd$04099337-1", "022A $aDie @Dreigroschenoper")
    record = from_pica(*work, f"028R {DNB_LINK}$4aut1")
    assert (record.id, record.name_title) == ("4099337-1", True)
    assert record.titles == (Title("Die Dreigroschenoper", kind=TitleKind.NAME_TITLE),)
    assert record.mentions[0].name.links[0] == "DNB:118514768"
    assert from_pica(*work, f"028R {DNB_LINK}$4rela") == OtherRecord("DNB", "4099337-1", "work")


@pytest.mark.parametrize(
    ("subfields", "links"),
    [
        (DNB_LINK + "$BVerfasser$4aut$Ei$Hdnb$D2020-06-14", ("DNB:118514768", "DE-101:118514768")),
        ("$9079$VTpv1$7gnd/118514768$3160$ABrecht$DBertolt$E1898$M1956", ("DNB:118514768", "DE-627:079", "K:079")),
        ("$9079$8Brecht, Bertolt *1898-1956*", ("K:079",)),
        ("$9079$8Brecht, Bertolt *1898-1956* ; ID: gnd/118514768", ("DNB:118514768", "K:079")),
        ("$dBertolt$aBrecht$h1898-1956", ()),
        (DNB_LINK.replace("Tp1", "Tn3"), ()),
    ],
)
def test_every_expansion_of_a_link(subfields, links):
    (mention,) = from_pica(*TITLE, f"028A {subfields}", source="K").mentions
    assert (mention.name, mention.machine_process) == (replace(BRECHT, links=links), "")


@pytest.mark.parametrize(
    ("mark", "process"), [("$Em$Hcgwrk$K0,9", "cgwrk"), ("$Ea$Hvlb", ""), ("$kcgwrk 0,9$v2020", "cgwrk")]
)
def test_machine_made_links(mark, process):
    assert from_pica(*TITLE, f"028C {DNB_LINK}{mark}").mentions[0].machine_process == process


def test_subjects_and_other_scripts():
    record = from_pica(
        *TITLE,
        "028A $T01$ULatn$dLev$aTolstoj$BVerfasserIn",
        "028A $T01$UCyrl$dЛев$aТолстой",
        f"041A {DNB_LINK}",
        f"041A/01 {DNB_LINK}$7Tu1$tDie @Mutter",
        "041A/02 $9040$7Ts1$Agnd$04-1$aDrama",
        "041A/03 $af Bildband",
        f"041A/10 {DNB_LINK}",
    )
    assert [(m.name.surname, m.entry, m.roles) for m in record.mentions] == [
        ("Tolstoj", "main", ("aut",)),
        ("Brecht", "subject", ()),
    ]
    assert record.mentions[0].other_scripts == (Name("Толстой", "Лев", script="Cyrl"),)
    assert record.subjects == ("Die Mutter", "Drama")


@pytest.mark.parametrize(
    "lines",
    [
        ["021A $x11$977$7Tp1$aBrecht$YWerke$hBertolt Brecht", "021B $lBd. 2"],
        ["036C $aWerke$hBertolt Brecht$lBd. 2", "036D $X2$977"],
    ],
)
def test_a_volume_has_the_title_and_statement_of_its_set(lines):
    volume = from_pica("002@ $0Af", *lines)
    assert (volume.titles, volume.part, volume.responsibility) == ((Title("Werke"),), "Bd. 2", "")
    assert (volume.parent, volume.parent_responsibility) == ("DNB:77", "Bertolt Brecht")


def test_a_record_without_type_or_id():
    assert kind_of(pica("003@ $01", "028A $aBrecht", "060R $a1898$4datl")) == "person"
    assert kind_of(pica("003@ $01", "021A $aBaal", "028A $aBrecht")) == "title"
    with pytest.raises(UnusableRecordError, match="003@"):
        extract(pica(*TITLE), "X")

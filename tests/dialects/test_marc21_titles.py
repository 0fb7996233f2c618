import pytest
from dialects.written import book
from onomast.ontology.records import Deletion, Identifier, Name, OtherRecord, Title, TitleKind, TitleRecord

TITLE = "245 10 $aBuddenbrooks"


@pytest.mark.parametrize(
    ("subfields", "links"),
    [
        (
            "$0(DE-101)118577166$0(DE-588)118577166$0https://d-nb.info/gnd/118577166",
            ("DNB:118577166", "DE-101:118577166"),
        ),
        ("$0(uri) http://d-nb.info/gnd/118577166", ("DNB:118577166",)),
        ("$BGND-118577166", ("DNB:118577166",)),
        ("$0118577166$2gnd", ("DNB:118577166",)),
        ("$0(DE-588a)11515454X", ("DE-588a:11515454X",)),
        ("$0(DLC)n  78095825 ", ("LC:n78095825",)),
        ("$0n  78095825 ", ("LC:n78095825",)),
        ("$1http://id.loc.gov/rwo/agents/n78095825", ("LC:n78095825",)),
        ("$0http://viaf.org/viaf/sourceID/LC|n81071185", ("LC:n81071185",)),
        ("$0(BNF)15977734", ("BNF:15977734",)),
        ("$0(Y)7", ("Y:7",)),
        ("$07", ("X:7",)),
        ("$97", ("X:7",)),
        ("$9rswk-swf", ()),
        ("$0https://example.org/people/7", ("URI:https://example.org/people/7",)),
        ("$0(isni)0000000121324855", ()),
    ],
)
def test_every_spelling_of_a_link(subfields, links):
    assert book(TITLE, f"100 1_ $aMann, Thomas{subfields}").mentions[0].name.links == links


def test_standard_numbers_in_a_name_field_are_no_links():
    (mention,) = book(
        TITLE, "700 1_ $aCarberry, J.$0(orcid)0000-0002-1825-0097$1http://viaf.org/viaf/9$uBrown"
    ).mentions
    assert mention.name.links == ()
    assert mention.identifiers == (Identifier("orcid", "0000-0002-1825-0097"), Identifier("viaf", "9"))
    assert mention.affiliations == ("Brown",)


def test_which_fields_mention_a_person():
    record = book(
        "100 1_ $aMann, Thomas,$eauthor.",
        TITLE,
        "600 17 $aLuther, Martin$xInfluence",
        "600 17 $aKafka, Franz$tDer Process",
        "600 30 $aMann family",
        "689 00 $Dp$aLuther, Martin",
        "689 01 $Dp$aHus, Jan",
        "689 02 $Ds$aRoman",
        "700 1_ $aLowe, Helen$eÜbersetzer$4trl",
        "700 12 $aHesse, Hermann.$tDemian",
        "800 1_ $aSeries, Author.$tCollected works",
    )
    assert [(m.name.surname, m.entry, m.field, m.roles) for m in record.mentions] == [
        ("Mann", "main", 1, ("aut",)),
        ("Luther", "subject", 3, ()),
        ("Hus", "subject", 7, ()),
        ("Lowe", "added", 9, ("trl",)),
    ]
    assert (record.subjects, record.series) == (("Der Process", "Roman"), ("Collected works",))


def test_883_is_paired_by_the_whole_of_8_and_judged_by_its_process():
    record = book(
        TITLE,
        "700 1_ $81\\p$aHuman, A.$0(DE-588)1",
        "700 1_ $82\\p$aMachine, B.$0(DE-588)2",
        "700 1_ $82\\u$aOther, C.$0(DE-588)3",
        "700 1_ $83\\p$aPublisher, D.$0(DE-588)4",
        "700 1_ $82\\p$aUnlinked, E.",
        "883 2_ $81\\p$adnb",
        "883 __ $82\\p$acgwrk",
        "883 1_ $83\\p$avlb",
    )
    assert [mention.machine_process for mention in record.mentions] == ["", "cgwrk", "", "", ""]


def test_880_is_paired_with_its_name_or_stands_alone():
    record = book(
        "100 1_ $aTolstoy, Leo",
        "245 10 $6880-02$aVoĭna i mir /$cLev Tolstoĭ.",
        "700 1_ $6880-03$aGarnett, C.",
        "700 1_ $aMaude, A.",
        "880 1_ $6100-01/(N$aТолстой, Лев",
        "880 10 $6245-02/(N$aВойна и мир /$cЛев Толстой.",
        "880 1_ $6700-03/(N$aГарнетт, К.",
        "880 1_ $6700-00/(2/r$aרצבי, שלום",
    )
    assert [(m.name.surname, [name.surname for name in m.other_scripts]) for m in record.mentions] == [
        ("Tolstoy", ["Толстой"]),
        ("Garnett", ["Гарнетт"]),
        ("Maude", []),
        ("רצבי", []),
    ]
    assert record.mentions[0].other_scripts == (Name("Толстой", "Лев", script="Cyrl"),)
    assert record.titles[1] == Title("Война и мир", kind=TitleKind.VARIANT)
    assert record.responsibility == "Lev Tolstoĭ = Лев Толстой"


def test_every_element_of_the_enhanced_record_is_drawn():
    record = book(
        "005 20240220223100.0",
        "008 870409s1986    vauag     a  f  1   eng d",
        "010 __ $a   85-2 ",
        "020 __ $a3-7701-7755-X (pbk.)$z0607947799",
        "022 __ $a0198-4594",
        "024 7_ $a10.1007/ABC$2doi",
        "041 1_ $aengger$hfre",
        "050 00 $aQA247$b.M3",
        "082 04 $a512/.73",
        "110 1_ $aUnited States.$bCongress.",
        "210 0_ $aAlg. num.",
        "240 10 $aZahlentheorie.$lEnglish",
        "242 10 $aThéorie des nombres",
        "243 10 $aWorks.$kSelections",
        "245 10 $aNumber theory :$ban introduction.$nVolume 2,$pFields /$cby A. Mann.",
        "246 30 $aFields",
        "250 __ $a[2nd ed.]",
        "260 __ $aBoston :$bGinn,$b[s.n.],$c1985.",
        "490 1_ $aStudies ;$v4",
        "533 __ $aMicrofiche.$cUMI,",
        "650 _0 $aNumber theory$vTextbooks.",
        "710 2_ $aGinn$4pbl",
        "856 40 $uhttps://example.org/book",
        "856 42 $uhttps://example.org/contents",
    )
    assert record == TitleRecord(
        "X",
        "t1",
        (
            Title("Number theory", "an introduction"),
            Title("Zahlentheorie", kind=TitleKind.UNIFORM),
            Title("Works", kind=TitleKind.COLLECTIVE),
            Title("Alg. num", kind=TitleKind.ABBREVIATED),
            Title("Théorie des nombres", kind=TitleKind.TRANSLATED),
            Title("Fields", kind=TitleKind.VARIANT),
        ),
        responsibility="by A. Mann",
        corporate_authors=("United States. Congress",),
        isbns=("9783770177554",),
        issns=("0198-4594",),
        lccns=("85000002",),
        identifiers=(Identifier("doi", "10.1007/abc"),),
        publishers=("Ginn", "UMI"),
        country="US",
        languages=("eng", "ger"),
        year=1986,
        edition="2nd ed.",
        format="am",
        classes=("ddc:512.73", "lcc:QA247"),
        subjects=("Number theory",),
        series=("Studies",),
        urls=("https://example.org/book",),
        part="Volume 2, Fields",
        changed="20240220223100",
    )


def test_a_part_has_a_parent_and_an_article_a_journal():
    assert book("003 DE-101", TITLE, "773 08 $q11$w(DE-101)77", level="c").parent == "X:77"
    own_title = book(
        "003 DE-101", TITLE, "490 1_ $aWerke / Thomas Mann", "800 1_ $aMann$tWerke$w(DE-101)78$7am", level="b"
    )
    assert (own_title.parent, own_title.parent_responsibility) == ("X:78", "Thomas Mann")
    assert book("003 DE-101", TITLE, "830 _0 $aReihe$w(DE-101)79$7as", level="b").parent == ""
    article = book(TITLE, "773 08 $tNature$x0028-0836$w(DE-101)80", kind="aa")
    assert (article.parent, article.journal, article.issns) == ("", "Nature", ("0028-0836",))


def test_only_defined_codes_mean_deleted():
    assert book(TITLE, status="d") == Deletion("X", "t1", "title")
    assert book(TITLE, "DEL __ $aY") == Deletion("X", "t1", "title")
    assert all(isinstance(book(TITLE, status=status), TitleRecord) for status in "xso5 ")


def test_holdings_are_counted():
    assert book("004 t0", "852 __ $aShelf", kind="x ") == OtherRecord("X", "t1", "holdings")

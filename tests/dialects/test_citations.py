import pytest
from dialects.written import authority, unimarc
from onomast.ontology.records import Title, TitleKind

LISTED, CITED = TitleKind.LISTED, TitleKind.CITED
HEADING = "100 1_ $aBordon, David"


@pytest.mark.parametrize(
    ("note", "text", "kind", "year"),
    [
        ("His Death in the making, c1938:$bt.p. (David Bordon)", "Death in the making", LISTED, 1938),
        ("Author's Ask the rabbi ... 1927.", "Ask the rabbi", LISTED, 1927),
        ("nuc86-60453: His L'angelo, c1983$b(hdg. on WU rept.)", "L'angelo", LISTED, 1983),
        ("Work cat.: Bordon, David. Road map, 2006:", "Road map", LISTED, 2006),
        ("Bordon, D. Can you feel the force? 2006:", "Can you feel the force?", LISTED, 2006),
        ("Hoskin, G. Legislative behavior, c1976- :$bv. 1, t.p. (David Bordon)", "Legislative behavior", CITED, 1976),
        ("Branching out, [2017]:$bt.p. (David Bordon)", "Branching out", CITED, 2017),
        ("Heart o' the hills [MP] 1919:$bcredits (David Bordon)", "Heart o' the hills", CITED, 1919),
        ("Final diagnosis, c2001: t.p. (David Bordon)", "Final diagnosis", CITED, 2001),
        ("Dictionary of online games, 2010:$btitle page (David Bordon)", "Dictionary of online games", CITED, 2010),
    ],
)
def test_a_note_that_cites_a_publication(note, text, kind, year):
    assert authority(HEADING, f"670 __ $a{note}").titles == (Title(text, "", kind, year),)


@pytest.mark.parametrize(
    "note",
    [
        "OCLC, August 20, 2018$b(hdg.: Bordon, David)",
        "LC data base, 5-9-88$b(hdg.: Bordon, David)",
        "LC manual cat.",
        "Wikipedia, Aug. 21, 2018",
        "ESTER, Aug. 23, 2018:$b(Bordon, David)",
        "His website, 2018",
        "Her LinkedIn profile, viewed 22 Aug. 2018",
        "New Grove, 1980",
        "Allegem. deut. Biog.",
        "Dai jinmei j.",
        "Katz, E. Film ency., c1979",
        "Who's who in the theatre, c1981:",
        "Phone call to author, 1991",
        "U.S. copyright file",
        "Kino-teatr WWW site, 2018",
        "Info. converted from 678, 2012-10-02",
    ],
)
def test_a_note_that_cites_no_title(note):
    assert authority(HEADING, f"670 __ $a{note}").titles == ()


def test_the_gnd_has_no_titles_in_670_and_673_is_never_the_person_s():
    assert authority(HEADING, "075 __ $bp$2gndgen", "670 __ $aNekrolog, 1899").titles == ()
    assert authority(HEADING, "673 _0 $aSomeone else's book", "675 __ $aHis Book, 1980").titles == ()


@pytest.mark.parametrize(
    ("field", "title"),
    [
        ("672 _0 $aCyril of Alexandria$ba life$f2000", Title("Cyril of Alexandria", "a life", LISTED, 2000)),
        ("672 _0 $aThe Mongols : a history", Title("The Mongols", "a history", LISTED)),
        ("672 _0 $aTravels in Asia, 1325-1354", Title("Travels in Asia, 1325-1354", "", LISTED)),
        ("672 _0 $aWorks. Selections.", Title("Works. Selections", "", TitleKind.COLLECTIVE)),
        ("692 __ $aBordon, David: La raison. - 1939", Title("La raison", "", LISTED, 1939)),
        (
            "692 __ $aPlinius Secundus, Gaius: Liber virorum. 1549. (VD16 P 3522)",
            Title("Liber virorum", "", CITED, 1549),
        ),
        ("692 __ $aMithrsg. von: Emotions and mass*", Title("Emotions and mass", "", LISTED)),
        ("692 __ $aUn destin: Martin Luther", Title("Un destin: Martin Luther", "", LISTED)),
    ],
)
def test_a_list_of_works(field, title):
    assert authority(HEADING, field).titles == (title,)


def test_unimarc_mixes_own_works_with_reference_works():
    person = unimarc(
        "200 _1 $aAmbel$bCharles d'",
        "810 __ $aLe trappiste / par Charles d'Ambel, 1832$aGeorges Pitoëff / Jacqueline Jomaron, 1979",
        "810 __ $aDictionnaire biographique de la Drôme / J. Brun-Durand, 1901$aDBF : Ambel$aBN Cat. gén.",
        "810 __ $aLéonore - http://www.example.org/pres.htm (2013-08-23)",
    )
    assert person.titles == (Title("Le trappiste", "", LISTED, 1832), Title("Georges Pitoëff", "", CITED, 1979))

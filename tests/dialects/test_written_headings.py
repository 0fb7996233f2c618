"""Headings and variants are the library's own text."""

import re
import unicodedata

import pytest
from dialects.written import authority, from_pica, row, unimarc
from onomast.loader.dialects import extract, kind_of
from onomast.loader.formats import Read, chunks, parse
from onomast.ontology.records import Authority
from shared_data import shared

NACO = "003 DLC", "010 __ $an  79021164", "040 __ $aDLC"


@pytest.mark.parametrize(
    ("subfields", "text", "undated"),
    [
        ("$aBrown, Sarah$c(Vocalist)", "Brown, Sarah (Vocalist)", "Brown, Sarah (Vocalist)"),
        (
            "$aHolland, F.,$cJr.$q(Francis),$d1927-2005",
            "Holland, F., Jr. (Francis), 1927-2005",
            "Holland, F., Jr. (Francis)",
        ),
        ("$aموسوليني، بنيتو،$d1883-1945", "موسوليني، بنيتو، 1883-1945", "موسوليني، بنيتو"),
        (
            "$aHeinrich$bI.$cFrankreich, König$d1008-1060",
            "Heinrich I., Frankreich, König, 1008-1060",
            "Heinrich I., Frankreich, König",
        ),
        ("$aHenri$bIV,$d1553-1610,$croi", "Henri IV, 1553-1610, roi", "Henri IV, roi"),
        ("$aRembrandt,$d1606-1669,$jFollower of", "Rembrandt, 1606-1669, Follower of", "Rembrandt, Follower of"),
        ("$aMann, Thomas (1875-1955)", "Mann, Thomas (1875-1955)", "Mann, Thomas"),
        ("$aGoethe, Johann \x98von\x9c,$eauthor$0(X)1", "Goethe, Johann von", "Goethe, Johann von"),
    ],
)
def test_marc21(subfields, text, undated):
    person = authority(f"100 1_ {subfields}", f"500 1_ $wr$iReal identity:{subfields}")
    variant = authority("100 1_ $aOther, Otto", f"400 1_ $wnne{subfields}").variants[0]
    assert (person.heading.text, person.related[0].text, variant.text) == (text, text, text)
    assert " ".join(value for _, value in person.heading.subfields) == text
    assert person.heading.undated == undated


def test_a_missing_comma_is_supplied_unless_the_file_writes_its_own():
    heading = "100 1_ $aWeaver, John A.$d1964-"
    assert authority(heading).heading.text == "Weaver, John A., 1964-"
    assert authority(*NACO, heading).heading.text == "Weaver, John A. 1964-"


def test_the_parts_are_still_read_and_a_usual_heading_takes_no_more_space():
    heading = authority("100 1_ $aBrown, Sarah$c(Vocalist),$d1970-").heading
    assert (heading.surname, heading.forenames, heading.epithet, heading.dates) == (
        "Brown",
        "Sarah",
        "Vocalist",
        "1970-",
    )
    assert authority(*NACO, "100 1_ $aBarrie, J. M.$q(James Matthew),$d1860-1937").heading.written == ()


def test_a_fuller_name_from_378_is_in_its_text():
    (variant,) = authority("100 1_ $aBrown, S.$c(Vocalist)", "378 __ $qSarah").variants
    assert variant.text == "Brown, S. (Sarah), Vocalist"


@pytest.mark.parametrize(
    ("subfields", "text"),
    [
        ("$aHenri$dIV$f1553-1610$croi de France", "Henri IV, 1553-1610, roi de France"),
        ("$aGoncourt,$bEdmond de,$f1822-1896", "Goncourt, Edmond de, 1822-1896"),
        ("$aHugo$bVictor$f(1802-1885)", "Hugo, Victor (1802-1885)"),
        ("$aTolkien$bJ. R. R.$gJohn Ronald Reuel$f1892-1973", "Tolkien, J. R. R. (John Ronald Reuel), 1892-1973"),
    ],
)
def test_unimarc(subfields, text):
    assert unimarc(f"200 _1 {subfields}").heading.text == text
    assert unimarc("200 _1 $aAutre", f"400 _1 {subfields}").variants[0].text == text


def test_pica():
    person = from_pica(
        "002@ $0Tp1", "028A $PHeinrich$nI.$lFrankreich, König", "028@ $dPet.$aSeraphinus", "060R $a1008$b1060$4datl"
    )
    assert person.heading.text == "Heinrich I., Frankreich, König, 1008-1060"
    assert person.variants[0].text == "Seraphinus, Pet."


@pytest.mark.parametrize(
    ("cells", "subfields"),
    [
        ({"name": "Brown, Sarah (Vocalist)"}, [("a", "Brown, Sarah (Vocalist)")]),
        ({"name": "Brown, Sarah (Vocalist)", "born": "1970"}, [("a", "Brown, Sarah (Vocalist),"), ("d", "1970–")]),
        ({"name": "Mann, Thomas (1875-1955)", "born": "1875"}, [("a", "Mann, Thomas"), ("d", "(1875-1955)")]),
        ({"name": "Mann, Thomas, 1875-1955"}, [("a", "Mann, Thomas,"), ("d", "1875-1955")]),
        ({"surname": "King", "forenames": "Martin Luther Jr."}, [("a", "King, Martin Luther Jr.")]),
    ],
)
def test_spreadsheets(cells, subfields):
    person = row(id="1", variants="Sally B. (singer)", **cells)
    assert list(person.heading.subfields) == subfields
    assert person.variants[0].text == "Sally B. (singer)"


def persons(name):
    for chunk in chunks(shared(f"data/native/{name}"), None):
        for item in parse(chunk):
            if isinstance(item, Read) and kind_of(item.record) == "person":
                facts = extract(item.record, "X")
                yield from [(item.record, facts)] if isinstance(facts, Authority) else ()


def plain(values):
    text = re.sub("[\x98\x9c\u200e\u200f\u202a-\u202e\ufeff@]", "", " ".join(values))
    return " ".join(unicodedata.normalize("NFC", text).split())


def marc_text(field):
    return plain(value for code, value in field.subfields if code in "abcdgjq")


def pica_text(field):
    return plain(value for wanted in "aPdcnl" for code, value in field.subfields if code == wanted)


@pytest.mark.parametrize(
    ("name", "count", "tags", "text_of", "unpunctuated"),
    [
        ("lc-authorities.mrc.gz", 3621, ("100", "400"), marc_text, False),
        ("gnd-authorities-k10plus.mrc.gz", 399, ("100", "400"), marc_text, True),
        ("gnd-authorities.pica.gz", 90, ("028A", "028@"), pica_text, True),
    ],
)
def test_every_real_heading_and_variant(name, count, tags, text_of, unpunctuated):
    """LC's must be the same to the character. The GND leaves commas to the display, so its may differ by those."""

    def compared(text):
        return text.replace(",", "") if unpunctuated else text

    altered, seen = [], 0
    for record, person in persons(name):
        seen += 1
        heading = person.heading.undated if record.syntax == "pica" else person.heading.text
        given = {compared(text) for text in (heading, *(variant.text for variant in person.variants))}
        own, *_ = (field for field in record.fields if field.tag == tags[0])
        altered += [] if compared(heading) == compared(text_of(own)) else [(text_of(own), heading)]
        variants = (f for f in record.fields if f.tag == tags[1] and not f.first("t") and f.indicators[:1] != "3")
        altered += [(text, given) for text in map(text_of, variants) if text and compared(text) not in given]
    assert altered == []
    assert seen >= count

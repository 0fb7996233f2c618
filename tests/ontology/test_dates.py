import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from onomast.ontology.dates import (
    dates_text,
    gap,
    iso_date,
    merge_dates,
    parse_edtf,
    parse_life_dates,
    parse_span,
    span_text,
)
from onomast.ontology.records import LifeDates, Span


def exact(earliest, latest=None):
    return Span(earliest, latest or earliest)


def about(earliest, latest=None):
    return Span(earliest, latest or earliest, True)


def day(year, month, day=0):
    return Span(year, year, False, month, day)


LIVES = [
    (["1875-1955.", "(1875-1955)", "1875 - 1955", "1875–1955،", "*1875 †1955"], exact(1875), exact(1955)),
    (["1955־1875", "\u202a1955-1875\u202c", "١٨٧٥-١٩٥٥م.", "18751955"], exact(1875), exact(1955)),
    (["(160-240)", "160-240.", "0160-0240"], exact(160), exact(240)),
    (["1832-98"], exact(1832), exact(1898)),
    (["102-165."], exact(102), exact(165)),
    (["1934-", "1934-....", "b. 1934", "geb. 1934", "1934-XXXX", "1934-…", "1934־", "1934-?"], exact(1934), None),
    (["-397", "-397.", "d. 397", "gest. 397 n. Chr.", "....-0397", "?-397", "ت. 397", "توفي ٣٩٧م."], None, exact(397)),
    (["נפ׳ 160", "מת 160", "נפטר 160", "d. 160."], None, exact(160)),
    (["ca. 215-275", "approximately 215-275", "ca215-ca275", "asi 215-asi 275", "0215?-0275?"], about(215), about(275)),
    (["1866 (ca.)-1934", "1866 (حو.)-1934"], about(1866), about(1934)),
    (["1586-ca. 1640", "1586-c. 1640", "1586-1640?", "1586-؟1640"], exact(1586), about(1640)),
    (["1563?-1626", "1563؟-1626", "1563-?-1626"], about(1563), exact(1626)),
    (["-approximately 1629", "d. ca. 1629", "ت. حو. 1629"], None, about(1629)),
    (["1208 or 1209-1299 or 1300", "1208/09-1299/00", "1208 أو 9-1299 أو 1300"], exact(1208, 1209), exact(1299, 1300)),
    (["d. 267 or 8", "נפ' 267 או 268"], None, exact(267, 268)),
    (["ca. 1710 - nach 1770"], about(1710), Span(1770, None, True)),
    (["d. before 1600", "-vor 1600"], None, Span(None, 1600)),
    (["05..-05.."], exact(500, 599), exact(500, 599)),
    (["19..-....", "19XX-", "19??-....", "19...-....", "20. Jh.-"], exact(1900, 1999), None),
    (["196.-....", "196X-", "196?-"], exact(1960, 1969), None),
    (["1595-165."], exact(1595), exact(1650, 1659)),
    (["15..?-162.?"], about(1500, 1599), about(1620, 1629)),
    (
        ["28.08.1749-22.3.1832", "1749 August 28-1832 Mar. 22", "1749-08-28-1832-03-22"],
        day(1749, 8, 28),
        day(1832, 3, 22),
    ),
    (["XX.XX.1703-XX.01.1742"], exact(1703), day(1742, 1)),
    (["1946 25 mars-", "25. März 1946-", "b. March 25, 1946"], day(1946, 3, 25), None),
    (["356-323 B.C.", "356 B.C.-323 B.C.", "356 - 323 v. Chr.", "356-323 a.C.", "v356-v323"], exact(-356), exact(-323)),
    (["0356-0323 av. J.-C.", "356 př. Kr.-323 př. Kr.", "356-323 ق.م."], exact(-356), exact(-323)),
    (["0254?-0201? av. J.-C."], about(-254), about(-201)),
    (["9 B.C.-76 A.D.", "v9-76", "0009 av. J.-C.-0076"], exact(-9), exact(76)),
    (["ca 25 f.Kr.-ca 40 e.Kr.", "ca. 25 a.C.-ca. 40"], about(-25), about(40)),
    (["d. 214/829 CE"], None, exact(829)),
    (["died 895/1490"], None, exact(1490)),
    (["المتوفي 214 هـ", "d. 214 A.H.", "-214 H."], None, exact(829, 830)),
    (["1253-1342هـ"], exact(1837, 1838), exact(1923, 1924)),
    (["1281-1330 ه.ش."], exact(1902, 1903), exact(1951, 1952)),
]
ACTIVITY = [
    (["fl. 1858-1889", "flourished 1858-1889", "(active 1858-1889).", "اشتهر. 1858-1889"], exact(1858, 1889)),
    (["active 430", "كان حيا 430", "חי 430"], exact(430)),
    (["fl.um 300", "c. 300", "um 300", "asi 300", "300", "בערך 300"], about(300)),
    (["1635/36"], about(1635, 1636)),
    (["fl. 1975-"], Span(1975, None)),
    (["كان حيا قبل 983"], Span(None, 983)),
    (
        ["16th cent.", "active 16th century", "16 Jh.", "16e siècle", "XVIe siècle", "2. Hälfte 16. Jh."],
        exact(1500, 1599),
    ),
    (["sec. II", "2. stol."], exact(100, 199)),
    (["9th/10th cent.", "9./10. Jh.", "9th or 10th cent.", "sec. IX-X", "9. - 10. Jahrhundert"], exact(800, 999)),
    (["500-talet"], about(500, 599)),
    (["024.?"], about(240, 249)),
    (["v2. Jh.", "2.Jh.v.Chr.", "2nd cent. B.C."], exact(-200, -101)),
    (["ق. 9 هـ."], exact(1397, 1494)),
]


@pytest.mark.parametrize(("text", "born", "died"), [(text, *life) for texts, *life in LIVES for text in texts])
def test_birth_and_death(text, born, died):
    assert parse_life_dates(text) == LifeDates(born, died)


@pytest.mark.parametrize(("text", "active"), [(text, active) for texts, active in ACTIVITY for text in texts])
def test_activity_is_neither_birth_nor_death(text, active):
    assert parse_life_dates(text) == LifeDates(active=active)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "Person der Antike",
        "00",
        "Sinopeus",
        "....-....",
        "avtive 1910-",
        "384-322",
        "850-1921",
        "1927-1913",
        "9471־2381",
        "9" * 5000,
    ],
    ids=lambda text: text[:20],
)
def test_what_cannot_be_read_is_unknown(text):
    assert parse_life_dates(text) == LifeDates()


@pytest.mark.parametrize(
    ("texts", "span"),
    [
        (["19160226", "1916-02-26", "26.02.1916", "1916 -02-26", "1916-02-26,"], day(1916, 2, 26)),
        (["169406", "1694-06", "1694-06-uu", "1694-06-..", "XX.06.1694"], day(1694, 6)),
        (["26/02/1916", "2/26/1916", "26-02-1916", "1916/02/26", "1916.02.26"], day(1916, 2, 26)),
        (["06/1694", "6.1694"], day(1694, 6)),
        (["01/02/1900", "01-02-1900"], exact(1900)),
        (["45/1900", "1/2/3/1900x"], None),
        (["1934", "1934-", "1934--", "1934-XX-XX", "1934-27-08", "1934--1-9.", "1934)"], exact(1934)),
        (["17", "17XX", "17uu", "17..", "17..--", "18. Jh."], exact(1700, 1799)),
        (["189u", "189x", "189X", "189."], exact(1890, 1899)),
        (["578", "0578", "578."], exact(578)),
        (["-0199~", "ca. 200 v. Chr."], about(-200)),
        (["1990?", "1990~", "(1990?", "um 1990"], about(1990)),
        (["[1860,1861]", "1860/1861", "1860 or 1861", "[1860..1861]"], exact(1860, 1861)),
        (["[..2009-12-21]", "../2009"], Span(None, 2009)),
        (["[1880-03-18..]"], Span(1880, None)),
        (["", "....", "XXXX", "9999", "0000", "-038-4", "YYYY-MM-DD", "06-2015", "Hochschullehrer"], None),
    ],
)
def test_coded_dates(texts, span):
    assert {text: parse_edtf(text) for text in texts} == dict.fromkeys(texts, span)


def test_a_span_covers_a_range():
    assert [parse_span(text) for text in ("1875", "19.8.1730", "1875-1955")] == [
        exact(1875),
        day(1730, 8, 19),
        exact(1875, 1955),
    ]


PIECES = [*"0123456789-./?xXv[], ", "19", "1900", "B.C.", "ca.", "or", "Jh.", "هـ", "d.", "fl.", "May", "²", "٣", "vor"]


@settings(derandomize=True, deadline=None, max_examples=1000)
@given(st.text() | st.lists(st.sampled_from(PIECES)).map("".join))
@pytest.mark.slow
def test_any_text_gives_sound_intervals_or_none(text):
    dates = parse_life_dates(text)
    for span in filter(None, (dates.born, dates.died, dates.active, parse_span(text), parse_edtf(text))):
        assert 0 not in (span.earliest, span.latest)
        assert gap(span, span) == 0
        assert span_text(span)


def test_gap():
    assert gap(exact(1900), exact(1903)) == gap(exact(1903), exact(1900)) == 3
    assert gap(exact(1900, 1999), exact(1950)) == gap(Span(1770, None), exact(1800)) == 0
    assert gap(Span(None, 1600), exact(1610)) == 10
    assert gap(exact(-1), exact(1)) == 1


@pytest.mark.parametrize(
    ("first", "later", "merged"),
    [
        ("1749-", "28.08.1749-22.03.1832", "1749-08-28 – 1832-03-22"),
        ("1749-1832", "28.08.1750-", "1749–1832"),
        ("19..-", "1951-", "1951–"),
        ("1951-", "19..-", "1951–"),
        ("1563?-", "1563-", "ca. 1563–"),
        ("XX.01.1900-", "02.03.1900-", "1900-01 –"),
        ("fl. 1858-1889", "fl. 1858", "active 1858–1889"),
        ("19th cent.", "fl. 1858", "active 1858"),
    ],
)
def test_later_dates_refine_the_first_but_never_overrule_it(first, later, merged):
    assert dates_text(merge_dates(parse_life_dates(first), parse_life_dates(later))) == merged


def test_writing():
    spans = [day(1749, 8, 28), exact(397), exact(-356), about(215), exact(1208, 1209), exact(-200, -101), Span(1770)]
    assert [iso_date(span) for span in spans] == ["1749-08-28", "0397", "-0355", "", "", "", ""]
    assert (
        "; ".join(map(span_text, spans))
        == "1749-08-28; 397; 356 B.C.; ca. 215; 1208 or 1209; 2nd century B.C.; after 1770"
    )

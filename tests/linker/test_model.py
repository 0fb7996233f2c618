"""The default linker on a few records at a time, without a graph."""

from collections import Counter
from itertools import combinations

import pytest
from msgspec.structs import replace
from onomast.linker.core.enhancement import enhance
from onomast.linker.core.profile import Candidate, Component, LinkOptions
from onomast.linker.core.rarity import band
from onomast.linker.kinds.person import Model
from onomast.linker.kinds.person.neighbours import name_keys, neighbours, overlap_step, terms
from onomast.loader.dialects.values.names import parse_name
from onomast.ontology.dates import parse_life_dates
from onomast.ontology.errors import UnreadableInputError
from onomast.ontology.links import Finding, Verdict
from onomast.ontology.records import (
    Authority,
    Identifier,
    LifeDates,
    Mention,
    Name,
    Relation,
    Span,
    Title,
    TitleKind,
    TitleRecord,
)

BOOK = "Tidal marshes of the northern coast"
ISNI = (Identifier("isni", "0000000121464389"),)


def name(text, relation=Relation.UNSTATED):
    return Name(*text.split(", ", 1), relation=relation)


def record(key, heading, dates="", *, book="", year=None, coauthor="", variants=(), **facts):
    source, number = key.split(":")
    life = parse_life_dates(dates) if isinstance(dates, str) else dates
    variants = tuple(name(each) if isinstance(each, str) else each for each in variants)
    authority = Authority(source, number, name(heading), variants, dates=life, **facts)
    mentions = tuple(Mention(name(each)) for each in (heading, coauthor) if each)
    title = TitleRecord(source, f"t{number}", (Title(book),), mentions=mentions, year=year)
    return enhance(authority, [(title, [0])] if book else [])


class Linked:
    """Blocks, counts, compares and settles as a store of just these records would."""

    population = 4096

    def __init__(self, *records, coauthors=None, **options):
        self.counts = Counter(key for each in records for key in neighbours(each) | terms(each))
        self.model = Model(LinkOptions(**options))
        compare = self.model.comparer()
        self.comparisons = {}
        for a, b in combinations(sorted(records, key=lambda each: each.key), 2):
            ours, theirs = name_keys(a.authority), name_keys(b.authority)
            sought = any(ours[key] or theirs[key] for key in ours.keys() & theirs.keys())
            if sought and (found := compare(a, b, sorted(neighbours(a) & neighbours(b)), self)):
                self.comparisons[a.key, b.key] = found
        candidates = [
            Candidate(*pair, sum(line.weight for line in each.evidence), each.conflict, each.corroborated, each.finding)
            for pair, each in self.comparisons.items()
        ]
        authorities = {each.key: each.authority for each in records}
        outcome = self.model.settle(Component(authorities, candidates, (), coauthors or {}))
        self.groups = [group for group in outcome.groups if len(group) > 1]
        self.rulings = {(each.left, each.right): each for each in outcome.rulings}
        self.ruling = self.rulings.get(("A:1", "B:1"))

    def holders(self, key):
        return band(self.counts[key])

    def overlap(self, a, b):
        return overlap_step(1, 1)

    def weight(self, kind):
        return sum(line.weight for line in self.comparisons["A:1", "B:1"].evidence if line.kind == kind)


PAIR = [("A:1", "B:1")]
NAMES = [
    ("Smith, John", "Smith, John"),
    ("Smith, John", "Smith, J."),
    ("Smith, John", "Smith, John A."),
    ("Müller, Hans-Peter", "Mueller, H. P."),
    ("Meyer, Conrad", "Meier, Konrad"),
    ("Tolkien, John", "Tolkien, J. R. R."),
    ("Gogh, Vincent van", "Van Gogh, Vincent"),
    ("García Márquez, Gabriel", "García, Gabriel"),
    ("Curie, Irène", "Joliot-Curie, Irène"),
    ("Fatma Aliye", "Aliye, Fatma"),
    ("Чехов, Антон Павлович", "Tschechow, Anton"),
    ("Cvetaeva, Marina", "Tsvetaeva, Marina"),
    ("Hemingway, Ernest", "Hemmingwya, Ernest"),
    ("Lindqvist, Jonathan", "Lindqvist, Jonathon"),
    ("محفوظ, نجيب", "Maḥfūẓ, Najīb"),
    ("עוז, עמוס", "Oz, Amos"),
    ("毛泽东", "Mao, Zedong"),
    ("夏目, 漱石", "夏目漱石"),
    ("Homer", "Homer"),
]


@pytest.mark.parametrize(("a", "b"), NAMES)
def test_compatible_names_link_by_life_dates_or_by_a_title(a, b):
    assert Linked(record("A:1", a, "1875-1955"), record("B:1", b, "1875-1955")).groups == PAIR
    assert Linked(record("A:1", a, book=BOOK), record("B:1", b, book=BOOK)).groups == PAIR


def test_a_rare_name_alone_is_probable_and_a_common_one_is_not():
    rare = record("A:1", "Szymborska, Wisława"), record("B:1", "Szymborska, Wislawa")
    assert (Linked(*rare).ruling.verdict, Linked(*rare).groups) == (Verdict.PROBABLE, [])
    assert Linked(*rare, accept_probable=True).groups == PAIR
    common = Linked(record("A:1", "Smith, John"), record("B:1", "Smith, John"), accept_probable=True)
    assert (common.ruling.verdict, common.groups) == (Verdict.REFUSED, [])


def test_evidence_and_context_sum_to_the_probability():
    linked = Linked(*(record(key, "Lind, Ada", book=BOOK) for key in ("A:1", "B:1")), record("B:2", "Lind, A."))
    lines = linked.comparisons["A:1", "B:1"].evidence + linked.ruling.context
    assert {"prior", "name", "title", "rivals"} <= {line.kind for line in lines}
    assert linked.ruling.probability == pytest.approx(linked.model.probability(sum(line.weight for line in lines)))


@pytest.mark.parametrize(("a", "b"), [("1802-1870", "1824-1895"), ("1950-", "d. 1890"), ("1950-", "16th cent.")])
def test_conflicting_dates_outweigh_a_title_and_are_a_finding(a, b):
    linked = Linked(record("A:1", "Dumas, Alexandre", a, book=BOOK), record("B:1", "Dumas, Alexandre", b, book=BOOK))
    assert (linked.groups, linked.ruling.finding) == ([], Finding.DATE_CONFLICT)
    assert linked.ruling.probability < 0.01


@pytest.mark.parametrize(
    ("a", "b"), [("1612-1656", "1612-1653"), ("1901-1980", "1902-1980"), ("ca. 870-950", "260-339 هـ")]
)
def test_nearly_equal_dates_link(a, b):
    assert Linked(record("A:1", "Chapron, Nicolas", a), record("B:1", "Chapron, Nicolas", b)).groups == PAIR


def test_a_small_difference_takes_strong_evidence_and_an_unreadable_date_is_unknown():
    def linked(dates, **more):
        return Linked(record("A:1", "Lind, Ada", "1950-", **more), record("B:1", "Lind, Ada", dates, **more)).groups

    assert linked("1952-") == []
    assert linked("1952-", book=BOOK) == linked("Sinopeus", book=BOOK) == PAIR


def test_exact_days_weigh_more_than_years():
    def birth(ours, theirs):
        spans = (LifeDates(Span(1950, 1950, False, *day)) for day in (ours, theirs))
        return Linked(*(record(key, "Lind, Ada", each) for key, each in zip(PAIR[0], spans, strict=True))).weight(
            "birth"
        )

    assert birth((3, 9), (3, 9)) > birth((), (3, 9)) > 0 > birth((3, 9), (11, 21))


def test_a_title_from_before_the_birth_speaks_against():
    linked = Linked(record("A:1", "Lind, Ada", "1950-"), record("B:1", "Lind, Ada", book=BOOK, year=1890))
    assert linked.ruling.verdict is Verdict.REFUSED


@pytest.mark.parametrize(
    "title", [Title("Collected poems"), Title("Dictionary of Irish artists", kind=TitleKind.CITED)]
)
def test_generic_titles_and_reference_works_confirm_nothing(title):
    assert Linked(*(record(key, "Lind, Ada", titles=(title,)) for key in PAIR[0])).ruling.verdict is Verdict.PROBABLE


def test_a_title_that_many_hold_confirms_nothing():
    crowd = [record(f"C:{number}", f"Other{'abcdefg'[number % 7]}, X.", book=BOOK) for number in range(50)]
    assert Linked(*(record(key, "Lind, Ada", book=BOOK) for key in PAIR[0]), *crowd).groups == []


def test_a_near_title_links():
    linked = Linked(
        record("A:1", "Lind, A.", book=BOOK), record("B:1", "Lind, Ada", book=BOOK.replace("coast", "coasts"))
    )
    assert linked.groups == PAIR


def test_a_linked_coauthor_weighs_more_than_an_equal_string():
    pair = [
        record(f"{s}:1", "Smith, J.", book=book, coauthor="Wang, Li") for s, book in (("A", "Frogs"), ("B", "Newts"))
    ]
    helped = Linked(*pair, coauthors={PAIR[0]: [("Wang, Li", "Wang, Li")]})
    assert helped.ruling.probability > Linked(*pair).ruling.probability


def test_equal_rivals_are_ambiguous_until_a_title_decides():
    rival = record("B:2", "Lind, Ada", "1950-")
    tied = Linked(record("A:1", "Lind, Ada", "1950-"), record("B:1", "Lind, Ada", "1950-"), rival, accept_probable=True)
    assert (tied.groups, tied.ruling.finding) == ([], Finding.AMBIGUOUS)
    assert tied.rulings["B:1", "B:2"].finding is Finding.DUPLICATE
    assert Linked(*(record(key, "Lind, Ada", "1950-", book=BOOK) for key in PAIR[0]), rival).groups == PAIR


def test_a_third_file_bridges_two_others_unless_they_conflict():
    middle = record("B:1", "Lind, A.", "1950-", book=BOOK)
    dated = record("A:1", "Lind, Ada", "1950-")
    assert Linked(dated, middle, record("C:1", "Lind, Ada", book=BOOK)).groups == [("A:1", "B:1", "C:1")]
    groups = Linked(dated, middle, record("C:1", "Lind, Axel", book=BOOK), accept_probable=True).groups
    assert not any({"A:1", "C:1"} <= set(group) for group in groups)


def test_an_identifier_links_unless_it_is_hidden_or_the_names_are_incompatible():
    ours = record("A:1", "Smith, J.", identifiers=ISNI)
    assert Linked(ours, record("B:1", "Smith, John", identifiers=ISNI)).groups == PAIR
    assert Linked(ours, record("B:1", "Smith, John", identifiers=(Identifier("A", "1"),))).groups == PAIR
    assert Linked(ours, record("B:1", "夏目, 漱石", identifiers=ISNI)).groups == PAIR
    assert Linked(ours, record("B:1", "Smith, John", identifiers=ISNI), ignore_identifiers=True).groups == []
    wrong = Linked(ours, record("B:1", "Jones, Mary", identifiers=ISNI))
    assert (wrong.groups, wrong.ruling.finding) == ([], Finding.IDENTIFIER_CONFLICT)


def test_an_undifferentiated_name_is_never_linked():
    linked = Linked(record("A:1", "Lind, Ada", book=BOOK, undifferentiated=True), record("B:1", "Lind, Ada", book=BOOK))
    assert (linked.groups, linked.ruling.finding) == ([], Finding.UNDIFFERENTIATED)


@pytest.mark.parametrize(("pen", "real"), [("Twain, Mark", "Clemens, Samuel"), ("Banks, Iain M.", "Banks, Iain")])
def test_each_single_record_joins_the_identity_of_its_heading(pen, real):
    life = "1835-1910"
    linked = Linked(
        record("A:1", pen, life, related=(name(real),), identifiers=ISNI),
        record("A:2", real, life, related=(name(pen),), identifiers=ISNI),
        record("B:1", pen, life, variants=[real], book=BOOK),
        record("C:1", real, life, variants=[pen], book=BOOK),
    )
    assert linked.groups == [("A:1", "B:1"), ("A:2", "C:1")]


def test_a_name_marked_as_pseudonym_does_not_merge_with_the_real_one():
    real = record("A:1", "Blair, Eric", "1903-1950", variants=[name("Orwell, George", Relation.PSEUDONYM)])
    linked = Linked(real, record("B:1", "Orwell, George", "1903-1950", variants=["Blair, Eric"]))
    assert linked.groups == []
    assert "pseudonym" in linked.ruling.reason


def test_a_shared_pseudonym_joins_neither_its_writers_nor_them_to_each_other():
    linked = Linked(
        record("A:1", "Queen, Ellery", book=BOOK, identity="shared pseudonym"),
        record("B:1", "Dannay, Frederic", "1905-", variants=["Queen, Ellery"], book=BOOK),
        record("C:1", "Lee, Manfred", "1905-", variants=["Queen, Ellery"], book=BOOK),
        accept_probable=True,
    )
    assert linked.groups == []


def test_a_married_name_links_through_a_variant():
    assert (
        Linked(record("A:1", "Lind, Ada", "1950-", variants=["Holm, Ada"]), record("B:1", "Holm, Ada", "1950-")).groups
        == PAIR
    )


def test_namesakes_with_full_forenames_are_not_candidates_by_their_initial():
    john, james = (name_keys(record("A:1", each).authority) for each in ("Smith, John", "Smith, James"))
    assert not any(john[key] or james[key] for key in john.keys() & james.keys())


def test_own_weights_replace_the_shipped_ones():
    pair = (record(key, "Lind, Ada", "1950-") for key in PAIR[0])
    assert Linked(*pair, weights="[prior]\nbase = -20").groups == []


@pytest.mark.parametrize(
    "text",
    [
        "[prior",
        "base = 1",
        "[prior]\nbase = 'x'",
        "[prior]\nbase = nan",
        "[prior]\nbas = 1",
        "[thresholds]\nconfirmed = 2",
    ],
)
def test_unusable_weights_are_refused(text):
    with pytest.raises(UnreadableInputError, match="eights file"):
        Model(LinkOptions(weights=text))


def test_years_of_publication_that_lie_apart_never_speak_for_a_link():
    def weight(year):
        left, right = (
            replace(record(key, "Lind, Ada"), first_published=each, last_published=each)
            for key, each in (("A:1", 1950), ("B:1", year))
        )
        lines = Linked(left, right).comparisons["A:1", "B:1"].evidence
        return sum(line.weight for line in lines if line.kind == "years of publication")

    assert weight(1950) >= 0 > weight(1960) > weight(2020)


def test_a_common_name_and_its_year_share_a_key_that_namesakes_lack():
    ours, theirs, *others = (
        name_keys(record("A:1", heading, dates).authority).keys()
        for heading, dates in [
            ("Müller, Thomas", "1950-"),
            ("Mueller, Thomas", "1950-2001"),
            ("Müller, Thomas", "1951-"),
            ("Müller, Tobias", "1950-"),
            ("Meier, Thomas", "1950-"),
        ]
    )
    assert (ours & theirs).difference(*others)


def written(key, text):
    """A record from `heading / dates / title / variant|variant`, with its names parsed as a loader does."""
    heading, dates, book, variants = (*text.split(" / "), "", "", "")[:4]
    found = record(key, "Nobody", dates, book=book, variants=[parse_name(each) for each in variants.split("|") if each])
    return replace(found, authority=replace(found.authority, heading=parse_name(heading)))


LUCIAN = "Lukianos|Lucien|Λουκιανός"
PHILO = "Philon|Filone|Φίλων|Philo Philosophus"


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("Baron, Hedwig / 1921-1983", "Hedwig Baron / 1921-1983"),
        ("Pasha, Samir / 1931-2004", "Samir Pasha / 1931-2004"),
        ("Lindqvist, Sonja / 1885 - 1979, active France", "Lindqvist, Sonja / 1885-1979"),
        ("Edwin Halbrook, PhD / 1871-", "Halbrook, Edwin / 1871-"),
        ("Edwin Tarbuckle, S.J. / 1871-1944", "Tarbuckle, Edwin / 1871-1944"),
        ("Lloyd Tarbuckle, S.J. / 1871-1944", "Lloyd Tarbuckle, Samuel John / 1871-1944"),
        ("Dr. med. univ. Gerlind Quapp, MSc / 1871-1944", "Quapp, Gerlind / 1871-1944"),
        ("M. Rouvelin-Dastre / 1806-1871", "Rouvelin-Dastre, Auguste / 1806-1871"),
        ("Jawdatī, Aḥmad / 1822-1895", "Cevdeti, Ahmet / 1822-1895"),
        ("Quapp, Regina von / 1950-", "Quapp, Regina / 1950-"),
        ("Beata Quapp / 1950-", "Quapp, Beata / 1950-"),
        ("Vidorne, King / 1894-", "King Vidorne / 1894-"),
        (f"Fairlow, Isabella, Mrs. /  / {BOOK}", f"Fairlow, Isabella /  / {BOOK}"),
        ("Fairlow, Humphry, Mrs. / 1851-1920", "Fairlow, Humphry / 1851-1920"),
        ("Dionysius, the Areopagite, pseudo /  / De hierarchia", "Pseudo-Dionysius, the Areopagite /  / De hierarchia"),
        ("Innocent, IV, Pope / -1254", "Innocentius IV / -1254"),
        ("Louis, XI, King of France / 1423-1483", "Ludwig XI, König von Frankreich / 1423-1483"),
        ("Procopius, of Gaza /  / Catena in Octateuchum", "Procopius Gazaeus /  / Catena in Octateuchum"),
        ("William, of Auvergne, Bishop of Paris /  / De universo", "Guillelmus de Alvernia /  / De universo"),
        ("Rufinus, of Aquileia / 345-410", "of Aquileia, Rufinus / 4th cent."),
        ("Aratus, Solensis /  / Phaenomena", "Aratus Solensis /  / Phainomena"),
        (f"Lucian /  /  / {LUCIAN}", f"Lucian /  /  / {LUCIAN}"),
        (f"Persius / 2134-2162 / {BOOK}", f"Persius / 34-62 / {BOOK}"),
        ("CHOI Byung Woo / 1957", "최병우 / 1957"),
        ("Young Ho Kim / 1955-", "김영호 / 1955-"),
        ("Ch'oe, Nam-sŏn / 1890-1957", "崔南善 / 1890-1957"),
        ("이광수 / 1892-1950", "李光洙 / 1892-1950"),
        ("Yi, Kwang-su / 1892-1950", "Lee, Kwang-soo / 1892-1950"),
        ("Hsieh, Ping-ying / 1906-", "谢冰莹 / 1906-"),
        ("Ts'ao, Yü / 1910-1996", "Cao, Yu / 1910-1996"),
        ("Ssu-ma, Kuang / 1019-1086", "Sima, Guang / 1019-1086"),
        ("Alice Cheung Kwok-wai / 1949-", "張國偉 / 1949-"),
        ("Akutagawa, Ryūnosuke / 1892-1927", "芥川, 龍之介 / 1892-1927"),
        ("Natsume, Sōseki / 1867-1916", "夏目漱石 / 1867-1916"),
        ("Kawabata, Yasunari / 1899-1972", "川端, 康成 / 1899-1972"),
        ("Tanizaki, Jun'ichirō / 1886-1965", "谷崎, 潤一郎 / 1886-1965"),
        ("Mishima, Yukio / 1925-1970", "三島, 由紀夫 / 1925-1970"),
        ("Galsworthy, John / 1867-1933", "约翰·高尔斯华绥 / 1867-1933"),
        ("Maugham, Somerset / 1874-1965", "モーム, サマセット / 1874-1965"),
        ("Hemingway, Ernest / 1899-1961", "헤밍웨이, 어니스트 / 1899-1961"),
        ("Shakespeare, William / 1564-1616", "Шекспир, Уильям / 1564-1616"),
        ("Maugham, Somerset / 1874-1965", "Моэм, Сомерсет / 1874-1965"),
    ],
)
def test_names_of_every_age_and_script_are_joined(a, b):
    for one, other in (a, b), (b, a):
        assert Linked(written("A:1", one), written("B:1", other)).groups == PAIR


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("Bernardus, de Parma / -1266", "Bernardus, de Compostella / -1266"),
        (f"Bernardus, de Parma /  / {BOOK} / Bernardus", f"Bernardus Compostellanus /  / {BOOK} / Bernardus"),
        ("Conradus, de Saxonia /  / Sermones de sanctis", "Conradus /  / Sermones de sanctis"),
        (f"Philo, of Byblos /  /  / {PHILO}", f"Philo, of Larissa /  /  / {PHILO}"),
        ("Johannes / 13th cent.", "Johannes / 1210-1280"),
        ("Louis, XI, King of France / 15th cent.", "Louis XII, King of France / 15th cent."),
        (f"Fairlow, Humphry, Mrs. /  / {BOOK}", f"Fairlow, Humphry / 1845-1926 / {BOOK}"),
        (f"Mme Gaston Dauvrel /  / {BOOK}", f"Dauvrel, Gaston /  / {BOOK}"),
        ("Grantlow, Silas (Spirit) / 1801-1870 /  / Grantlow, Silas", "Grantlow, Silas / 1801-1870"),
        (f"Skymmachos (Pseudo) /  / {BOOK}", f"Skymmachos /  / {BOOK} / Pseudo-Skymmachos"),
        (f"Harrowgate, Jessica (Fictitious character) /  / {BOOK}", f"Harrowgate, Jessica /  / {BOOK}"),
        ("García López, M.A. / 1950-", "García López, J.D. / 1950-"),
        ("James Marlow / 1950-", "Jacques Marlowe / 1950-"),
        ("Hedwig Baron / 1921-1983", "Hedwig Graf / 1921-1983"),
        (f"Sauverelle, M. / 1806- / {BOOK}", f"Sauverelle, Auguste / 1806- / {BOOK}"),
        ("Kim Young-ho / 1955-2001", "김영희 / 1955-2001"),
        ("Kim, Young-ho / 1955-2001", "김용호 / 1955-2001"),
        ("Kim, Jung-ho / 1955-", "Kim, Jong-ho / 1955-"),
        ("Zhang, Yang / 1920-2013", "Zheng, Ying / 1920-2013"),
        ("Ch'ang, Wei-p'ing / 1920-2013", "張偉平 / 1920-2013"),
        ("Wang, Xiaomin / 1920-2013", "王小明 / 1920-2013"),
        ("王偉 / 1920-2013", "王维 / 1920-2013"),
        ("Hsu, Li / 1950-", "Xu, Li / 1950-"),
        ("Galsworthy, John / 1867-", "高尔斯华绥, 约翰 / 1867-"),
        ("Pirandello, Luigi / 1867-1933", "高尔斯华绥, 约翰 / 1867-1933"),
        ("Akutagawa, Hiroshi / 1892-1927", "芥川, 龍之介 / 1892-1927"),
    ],
)
def test_namesakes_of_every_age_and_script_are_not(a, b):
    for one, other in (a, b), (b, a):
        assert Linked(written("A:1", one), written("B:1", other)).groups == []


def test_a_spirit_does_not_stand_in_the_way_of_the_man():
    man = "Ivelmoor, Amos / 1811-1880"
    spirit = written("A:2", "Ivelmoor, Amos (Spirit) / 1811-1880")
    assert Linked(written("A:1", man), spirit, written("B:1", man)).groups == PAIR

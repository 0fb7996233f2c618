from itertools import combinations, permutations

import pytest
from onomast.linker.core.enhancement import enhance
from onomast.linker.core.profile import Candidate, Component, LinkOptions
from onomast.linker.paper2006 import Paper2006
from onomast.ontology.dates import parse_life_dates
from onomast.ontology.links import Decision, Finding, Verdict
from onomast.ontology.records import Authority, Mention, Name, Title, TitleRecord

PROFILE = Paper2006(LinkOptions("2006"))
BOOK = "How to make your man more sensitive"


def name(text):
    return text if isinstance(text, Name) else Name(*text.split(", "))


def person(key, heading="Smith, John", dates="", variants=(), title="", coauthor="", roles=(), shared=False, **book):
    source, number = key.split(":")
    authority = Authority(
        source,
        number,
        name(heading),
        tuple(map(name, variants)),
        dates=parse_life_dates(dates),
        undifferentiated=shared,
    )
    mentions = (Mention(authority.heading, roles=roles), *([Mention(name(coauthor))] if coauthor else []))
    titles = (Title(title),) if title else ()
    return enhance(authority, [(TitleRecord(source, f"t{number}", titles, mentions=mentions, **book), [0])])


def settle(*records, decisions=()):
    compare = PROFILE.comparer()
    candidates = []
    for pair in combinations(records, 2):
        left, right = sorted(pair, key=lambda record: record.key)
        if found := compare(left, right, [], None):
            score = sum(point.weight for point in found.evidence)
            candidates.append(Candidate(left.key, right.key, score, found.conflict, found.corroborated, found.finding))
    return PROFILE.settle(Component({each.key: each.authority for each in records}, candidates, decisions, {}))


def clusters(*records, **options):
    return [group for group in settle(*records, **options).groups if len(group) > 1]


@pytest.mark.parametrize(
    ("left", "right", "compatible"),
    [
        (["Smith, John A."], ["Smith, John Allen"], True),
        (["Smith, John A."], ["Smith, John B."], False),
        (["De Valk, J. P."], ["De Valk, Johannes P."], True),
        (["Bach, Joh. Seb."], ["Bach, Johann Sebastian"], True),
        (["Smith, Jo"], ["Smith, John"], False),
        (["Smith, John"], ["Smyth, John"], False),
        (["Smith"], ["Smith, John"], False),
        (["Glynn, Diane", "O'Connor, Diane"], ["O'Connor, Diane"], True),
        (["Smith, John A.", "Smith, John"], ["Smith, John B.", "Smith, J."], False),
        ([Name("Smith", "J.", fuller="John")], ["Smith, James"], False),
        ([Name("Henry", numeration="VII")], [Name("Henry", numeration="VIII")], False),
        ([Name("King", "Martin", epithet="Jr.")], [Name("King", "Martin", epithet="Sr.")], False),
    ],
)
def test_names_must_be_compatible_over_all_their_forms(left, right, compatible):
    ours = person("A:1", left[0], variants=left[1:], title=BOOK)
    theirs = person("B:1", right[0], variants=right[1:], title=BOOK)
    assert bool(clusters(ours, theirs)) is compatible
    assert bool(PROFILE.contrast(ours, theirs, [], None).conflict) is not compatible


@pytest.mark.parametrize(
    ("facts", "linked"),
    [
        ({}, False),
        ({"title": BOOK}, True),
        ({"isbns": ("9783499172755",)}, True),
        ({"dates": "1901-1980"}, True),
        ({"coauthor": "O'Connor, Dick"}, True),
        ({"dates": "1946-"}, False),
        ({"dates": "19..-19.."}, False),
        ({"publishers": ("Rowohlt",)}, False),
        ({"publishers": ("Rowohlt",), "roles": ("aut",)}, False),
        ({"dates": "1946-", "publishers": ("Rowohlt",)}, True),
        ({"roles": ("ill",), "classes": ("ddc:741.6",)}, True),
        ({"dates": "1946-", "languages": ("ger",), "country": "gw", "year": 1975, "format": "am"}, False),
        ({"series": ("Lecture notes in physics",)}, False),
    ],
    ids=str,
)
def test_one_strong_point_or_several_moderate_ones_confirm(facts, linked):
    assert bool(clusters(person("A:1", **facts), person("B:1", **facts))) is linked


def test_titles_are_scored_by_trigrams():
    ours, theirs = person("A:1", title=BOOK), person("B:1", title="How to make a man more sensitive")
    _, title = PROFILE.contrast(ours, theirs, [], None).evidence
    assert (title.kind, title.weight, title.left, title.note) == ("title", 9, BOOK, "strong; trigram similarity 0.86")
    assert clusters(ours, theirs)
    assert not clusters(ours, person("B:1", title="How to make bread"))


@pytest.mark.parametrize(("dates", "linked"), [("1947-", True), ("1948-", False), ("-1890", False), ("Antike", True)])
def test_dates_more_than_a_year_apart_refuse(dates, linked):
    (ruling,) = settle(person("A:1", dates="1946-", title=BOOK), person("B:1", dates=dates, title=BOOK)).rulings
    expected = (Verdict.CONFIRMED, Finding.NONE) if linked else (Verdict.REFUSED, Finding.DATE_CONFLICT)
    assert (ruling.verdict, ruling.finding) == expected


def test_a_record_that_matches_several_is_not_linked_until_a_cataloguer_rules_one_out():
    records = (
        person("A:1", title=BOOK, dates="1946-"),
        person("B:1", title=BOOK, dates="1946-"),
        person("B:2", title=BOOK),
    )
    findings = [ruling.finding for ruling in settle(*records).rulings]
    assert findings == [Finding.AMBIGUOUS, Finding.AMBIGUOUS, Finding.DUPLICATE]
    assert clusters(*records) == []
    assert clusters(*records, decisions=[Decision(1, "A:1", "B:1", "different", "")]) == [("A:1", "B:2")]


def test_weak_points_break_a_tie():
    languages = {"A:1": "ger", "B:1": "eng", "B:2": "ger"}
    records = [person(key, title=BOOK, languages=(language,)) for key, language in languages.items()]
    assert clusters(*records) == [("A:1", "B:2")]


def test_an_undifferentiated_name_is_not_linked():
    (ruling,) = settle(person("A:1", title=BOOK, shared=True), person("B:1", title=BOOK)).rulings
    assert (ruling.verdict, ruling.finding) == (Verdict.REFUSED, Finding.UNDIFFERENTIATED)


def test_no_chain_joins_conflicting_names_in_any_order():
    names = {"A:1": "Smith, John A.", "B:1": "Smith, John", "C:1": "Smith, John B."}
    for order in permutations(names):
        assert clusters(*(person(key, names[key], title=BOOK) for key in order)) == [("A:1", "B:1")]

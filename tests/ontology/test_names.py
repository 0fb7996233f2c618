from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from onomast.linker.kinds.person.neighbours import name_keys
from onomast.ontology.dates import parse_life_dates
from onomast.ontology.names import Forenames, Surnames, compare_names, fold, forms_of
from onomast.ontology.names.resemblance import resemblance
from onomast.ontology.records import Authority, Name


def name(text):
    return text if isinstance(text, Name) else Name(*text.split(", ", 1))


@pytest.mark.parametrize(
    ("text", "folded"),
    [
        ("Čajkovskij, Pëtr Ilʹič", "cajkovskij petr ilic"),
        ("O’Brien,  Flann", "obrien flann"),
        ("O'Brien, Flann", "obrien flann"),
        ("Mu\u0308ller-Strauß", "muller strauss"),
        ("Чехов", "chekhov"),
        ("!!!", ""),
    ],
)
def test_fold(text, folded):
    assert fold(text) == folded


@pytest.mark.parametrize(
    ("a", "b", "surnames", "forenames"),
    [
        ("Müller, Jürgen", "Mueller, Juergen", "SAME", "SAME"),
        ("Müller, Jürgen", "Muller, Jurgen", "SAME", "SAME"),
        ("Tolkien, J. R. R.", "Tolkien, John Ronald Reuel", "SAME", "INITIALS"),
        ("Tolkien, J.R.R.", "Tolkien, John", "SAME", "FEWER_INITIALS"),
        ("Tolkien, JRR", "Tolkien, John Ronald Reuel", "SAME", "INITIALS"),
        (Name("Eliot", "T. S.", fuller="Thomas Stearns"), "Eliot, Thomas Stearns", "SAME", "SAME"),
        ("Leech, Geoffrey N.", "Leech, Geoffrey Neil", "SAME", "FULLER"),
        ("Bernard, William Bayle", "Bernard, William", "SAME", "MORE"),
        ("Bernard, William Bayle", "Bernard, Bayle", "SAME", "LATER"),
        ("Goethe, Johann Wolfgang von", "Von Goethe, Johann Wolfgang", "SAME", "SAME"),
        ("Gogh, Vincent van", "Van Gogh, Vincent", "SAME", "SAME"),
        ("Bizy, René de", "DeBizy, René", "SPELLING", "SAME"),
        ("McCarthy, Mary", "MacCarthy, Mary", "SPELLING", "SAME"),
        ("Manfalūṭī, Muṣṭafá al-", "al-Manfaluti, Mustafa", "SAME", "SAME"),
        ("García Márquez, Gabriel", "García, Gabriel", "PART", "SAME"),
        ("Joliot-Curie, Irène", "Curie, Irène", "PART", "SAME"),
        ("Fatma Aliye", "Aliye, Fatma", "REORDERED", "SAME"),
        ("Leonardo da Vinci", Name("Leonardo", epithet="da Vinci"), "SAME", "SAME"),
        (Name("Louis", numeration="XIV"), Name("Louis", numeration="14."), "SAME", "NEITHER"),
        ("Tschechow, Anton", "Chekhov, Anton", "TRANSLITERATED", "SAME"),
        ("Dostojewski, Fjodor", "Dostoyevsky, Fyodor", "TRANSLITERATED", "SPELLING"),
        ("Cvetaeva, Marina", "Tsvetaeva, Marina", "TRANSLITERATED", "SAME"),
        ("Hemingway, Ernest", "Hemingwya, Ernest", "SIMILAR", "SAME"),
        ("Cantin, Marc, auteur-illustrateur", "Cantin, Marc", "SAME", "SAME"),
        ("Gates, William", "Gates, Bill", "SAME", "SIMILAR"),
        ("Чехов, Антон", "Chekhov, Anton", "SAME", "SAME"),
        ("Καζαντζάκης, Νίκος", "Kazantzakis, Nikos", "SAME", "SAME"),
        ("محفوظ, نجيب", "Maḥfūẓ, Najīb", "TRANSLITERATED", "SPELLING"),
        ("نوبل, ألفريد", "Nobel, Alfred", "TRANSLITERATED", "SPELLING"),
        ("עוז, עמוס", "Oz, Amos", "TRANSLITERATED", "SPELLING"),
        ("毛泽东", "Mao, Ze-dong", "SAME", "SAME"),
        ("毛泽东", "毛, 泽东", "SAME", "SAME"),
        ("毛泽东", "毛澤東", "SPELLING", "SPELLING"),
        ("Kim, Yong-im", "Kim, Yongim", "SAME", "SAME"),
    ],
)
def test_compatible_names_are_graded(a, b, surnames, forenames):
    agreement = compare_names(name(a), name(b))
    assert (agreement.surnames, agreement.forenames) == (Surnames[surnames], Forenames[forenames])
    assert agreement.compatible


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("Smith, John", "Smith, James"),
        ("Smith, John A.", "Smith, John B."),
        ("Smith, J.", "Smith, Mary"),
        ("Smith, John", "Jones, John"),
        ("Weber, Daniel", "Weber, Daniela"),
        ("Rossi, Mario", "Rossi, Maria"),
        ("Bach, Johann Sebastian", "Bach, Johann Christian"),
        (Name("Smith", "J.", fuller="John"), Name("Smith", "J.", fuller="James")),
        ("King, Martin Luther, Jr.", "King, Martin Luther, Sr."),
        (Name("Dumas", "Alexandre", epithet="père"), Name("Dumas", "Alexandre", epithet="fils")),
        (Name("Cranach", "Lucas", epithet="der Ältere"), Name("Cranach", "Lucas", epithet="the Younger")),
        (Name("Louis", numeration="XIV"), Name("Louis", numeration="XV")),
        ("王伟", "王威"),
        ("محفوظ, نجيب", "Maḥfūẓ, Ḥusayn"),
        ("", "Smith, John"),
    ],
)
def test_incompatible_names(a, b):
    agreement = compare_names(name(a), name(b))
    assert not agreement.compatible
    assert agreement.closeness == 0


WORDS = st.sampled_from(["", "J.", "John", "de", "Smith", "al-", "عبد", "محمد", "毛", "Jr.", "Ω", "-", ",", "ʿ", "1"])
PARTS = st.lists(WORDS | st.text(max_size=4), max_size=4).map(" ".join)
NAMES = st.builds(Name, PARTS, PARTS, fuller=PARTS, epithet=PARTS)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(NAMES, NAMES)
def test_any_two_names_agree_alike_in_either_order(a, b):
    assert compare_names(a, b) == compare_names(b, a)


PIECES = "Pseudo- pseudo Saint of the de von II X Pope Mrs. M. Dr. S.J. Baron Pasha"
PIECES += " Kim Young-ho Ts'ao Gazaeus 李 이 モ ー 々 . ' -"
ODD = st.lists(st.sampled_from([*PIECES.split(), ",", "(", "\u0301"]), max_size=4).map(" ".join)


@settings(max_examples=300, derandomize=True, deadline=None)
@given(*[st.builds(Name, ODD, st.just("") | ODD, epithet=st.just("") | ODD)] * 2)
def test_additions_and_syllables_in_any_jumble_compare_alike_both_ways(a, b):
    assert compare_names(a, b).closeness == compare_names(b, a).closeness
    assert name_keys(Authority("A", "1", a, dates=parse_life_dates("1900-1980")))
    for one, other in product(forms_of(a), forms_of(b)):
        assert resemblance(one, other, whole_life=True) == resemblance(other, one, whole_life=True)

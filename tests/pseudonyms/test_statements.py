"""Finding a name in a statement of responsibility or a title."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from onomast.linker.pseudonyms.names_on_title import find_names, identities_named, reassign_variants
from onomast.loader.dialects.values.names import parse_name
from onomast.ontology.records import Mention, Name, Title, TitleRecord


def named(statement, *headings, title="Untitled", roles=(), others=()):
    names = reassign_variants({heading: [parse_name(heading)] for heading in headings})
    mentions = (Mention(parse_name(headings[0]), "main", roles=roles), *(Mention(parse_name(each)) for each in others))
    return identities_named(find_names(TitleRecord("X", "1", (Title(title),), statement, mentions), 0, names))


@pytest.mark.parametrize(
    ("statement", "heading"),
    [
        ("by S. King", "King, Stephen"),
        ("by King", "King, Stephen"),
        ("STEPHEN KING", "King, Stephen"),
        ("stephen king", "King, Stephen"),
        ("King, Stephen", "King, Stephen"),
        ("Stephen Kign", "King, Stephen"),
        ("Stephan King", "King, Stephen"),
        ("[by] S[tephen] K[ing]", "King, Stephen"),
        ("Drehbuch von B. Bürger", "Bürger, Berthold"),
        ("Roman von Bachman", "Bachman, Richard"),
        ("Erzählungen von Hildebrand", "Hildebrand"),
        ("door Hildebrand. Met platen van F. C. Sierig", "Hildebrand"),
        ("Prof. Dr. H. Vaihinger", "Vaihinger, Hans"),
        ("Joh. Wolfg. v. Goethe", "Goethe, Johann Wolfgang von"),
        ("JRR Tolkien", "Tolkien, J. R. R."),
        ("Jacob und Wilhelm Grimm", "Grimm, Jacob"),
        ("John le Carré", "Le Carré, John"),
        ("John LeCarre", "Le Carré, John"),
        ("Gabriele d'Annunzio", "D'Annunzio, Gabriele"),
        ("Ed McBain", "McBain, Ed"),
        ("Helene Deutsch", "Deutsch, Helene"),
        ("Anna Müller", "Mueller-Tannewitz, Anna"),
        ("Ottar Stroemme", "Strømme, Ottar"),
        ("G. Sinowjew", "Zinov'ev, Grigorij Evseevič"),
        ("Maxim Gorki", "Gorʹkij, Maksim"),
        ("Максим Горький", "Gorʹkij, Maksim"),
        ("Lu Xun", "Lu, Xun"),
        ("魯迅著", "魯迅"),
        ("تأليف نجيب محفوظ", "Maḥfūẓ, Najīb"),
        ("von Jean Paul", "Jean Paul"),
        ("par Saint-John Perse", "Saint-John Perse"),
        ("by Currer Bell [pseud.]", "Bell, Currer"),
        ("by Q", "Q"),
    ],
)
def test_a_name_is_recognised(statement, heading):
    assert named(statement, heading) == [heading]


@pytest.mark.parametrize(
    ("statement", "heading"),
    [
        ("Tabitha King", "King, Stephen"),
        ("T. King", "King, Stephen"),
        ("Stephen Kingsley", "King, Stephen"),
        ("King's College, London", "King, Stephen"),
        ("translated by S. King", "King, Stephen"),
        ("Ann Lee ; S. King (translator)", "King, Stephen"),
        ("Deutsch von Bachman", "Bachman, Richard"),
        ("Dieter Hildebrand", "Hildebrand"),
        ("Dietrich von Hildebrand", "Hildebrand"),
        ("Jean Paul Sartre", "Jean Paul"),
        ("Peter Jacob und Wilhelm Grimm", "Grimm, Jacob"),
        ("John Q. Adams", "Q"),
    ],
)
def test_another_person_is_not_taken_for_it(statement, heading):
    assert named(statement, heading) == []


@pytest.mark.parametrize(
    ("title", "found"),
    [
        ("Kishons beste Geschichten", True),
        ("Kishon's best stories", True),
        ("Das große Ephraim-Kishon-Buch", True),
        ("Ephraim Kishons Hausapotheke", True),
        ("Das große Kishon-Buch", True),
        ("Kishon für Manager", True),
        ("Sara Kishons Kochbuch", False),
    ],
)
def test_a_name_in_the_title(title, found):
    assert named("", "Kishon, Ephraim", title=title) == ["Kishon, Ephraim"] * found


@pytest.mark.parametrize("title", ["King of the hill", "The King in yellow", "Kings and queens"])
def test_a_surname_that_is_an_ordinary_word_moves_nothing(title):
    assert named("", "King, Stephen", title=title) == []


@pytest.mark.parametrize(
    ("statement", "headings", "expected"),
    [
        ("Iain M. Banks", ("Banks, Iain", "Banks, Iain M."), [1]),
        ("Iain Banks", ("Banks, Iain", "Banks, Iain M."), [0]),
        ("T. Blixen", ("Blixen, Karen", "Blixen, Tania"), [1]),
        ("Blixen", ("Blixen, Karen", "Blixen, Tania"), []),
        ("Karen Blixen-Finecke", ("Blixen, Karen", "Blixen-Finecke, Karen"), [1]),
        ("Erich Kästner", ("Kästner, Erich", "Kestner, Erich"), [0]),
        ("Mark Twain [i.e. Samuel Clemens]", ("Clemens, Samuel Langhorne", "Twain, Mark"), [1, 0]),
    ],
)
def test_identities_are_told_apart(statement, headings, expected):
    assert named(statement, *headings) == [headings[place] for place in expected]


def test_a_co_author_s_field_explains_a_shared_surname():
    assert named("S. King", "King, Stephen", others=["King, Sarah"]) == []
    assert named("Stephen King and Owen King", "King, Stephen", others=["King, Owen"]) == ["King, Stephen"]


pieces = st.lists(
    st.sampled_from([*"[].,;&'() -", "King", "S", "von", "ill.", "und", "魯", "ا", "ß", "\u0301"]) | st.text(max_size=3)
)


@settings(derandomize=True, deadline=None, max_examples=300)
@given(pieces.map("".join), pieces.map("".join), pieces.map("".join))
def test_any_text_and_any_name_give_places_within_the_text(statement, surname, forenames):
    name = Name(surname, forenames)
    record = TitleRecord("X", "1", (Title(statement),), statement, (Mention(name, "main"),))
    for each in find_names(record, 0, {"a": [name], "b": [Name("King", "S.")]}):
        assert each.span.printed
        assert 0 <= each.span.fit <= 1

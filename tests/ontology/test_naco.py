import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from onomast.ontology.naco import naco, naco_heading
from onomast.ontology.records import Name


@pytest.mark.parametrize(
    ("text", "form"),
    [
        ("Saint-Exupéry, Antoine de,", "SAINT EXUPERY, ANTOINE DE"),
        ("King, Martin Luther, Jr.,", "KING, MARTIN LUTHER JR"),
        ("O'Brien, Flann", "OBRIEN, FLANN"),
        ("O’Brien, Flann", "O BRIEN, FLANN"),
        ("Goethe, Johann Wolfgang \x98von\x9c", "GOETHE, JOHANN WOLFGANG"),
        ("Strauß, Þórr", "STRAUSS, THORR"),
        ("Chʻoe, In-hun", "CHOE, IN HUN"),
        ("Чайковский, Пётр", "ЧАИКОВСКИИ, ПЕТР"),
        ("Homer,", "HOMER"),
        ("Homer, .", "HOMER"),
        ("!!!", "!!!"),
        ("", ""),
        ("Æsop œuvre Øre Đoković Ðað Işık Łódź ℓ", "AESOP OEUVRE ORE DOKOVIC DAD ISIK LODZ L"),
        ("C++ & C# @ [the] $5 B♭", "C++ & C# @ THE $5 B♭"),
        ("١٩٤٠ x²", "1940 X2"),
        ("村上，春樹", "村上,春樹"),
        ("\u200fﬁn\u00a0\u00a0de", "FIN DE"),
    ],
)
def test_the_rules(text, form):
    assert naco(text) == form
    assert naco(unicodedata.normalize("NFD", text)) == form


def test_only_a_name_keeps_its_comma():
    assert naco("Eats, shoots, leaves", keep_comma=False) == "EATS SHOOTS LEAVES"


@settings(derandomize=True, deadline=None)
@given(st.text(st.characters(max_codepoint=127)))
def test_ascii_text_gets_the_same_form_by_either_path(text):
    assert naco(f"a{text}") == naco(f"á{text}")


def test_headings_clash_only_when_every_addition_agrees():
    heading = naco_heading(Name("Müller", "J.", fuller="Jörg", dates="1901-1980"))
    assert heading == "MULLER, J JORG 1901 1980"
    assert heading == naco_heading(Name("Muller", "J", fuller="Jorg", dates="1901-1980."))
    assert heading != naco_heading(Name("Müller", "J.", fuller="Jörg", dates="1901-"))
    assert naco_heading(Name("Henry", numeration="VIII", epithet="King, of England")) == "HENRY VIII KING OF ENGLAND"

import re

import pytest
from onomast.cypher.settings import TEMPLATE, Feed, read_settings
from onomast.ontology.errors import OnomastError


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "onomast.toml").write_bytes(text.encode(encoding))
        return read_settings(tmp_path / "onomast.toml")

    return read


def test_no_file_and_the_template_both_give_the_defaults(read, tmp_path):
    for settings in (read_settings(tmp_path / "absent.toml"), read(TEMPLATE)):
        assert (settings.base_url, settings.name, settings.feeds) == ("", "Onomast", ())
        assert settings.sources.get("LC").unique_headings


def test_every_example_in_the_template_works(read):
    settings = read(re.sub(r"(?m)^# (?=\[|\w+ = )", "", TEMPLATE))
    assert settings.base_url == "https://names.example.org"
    assert settings.sources.record_uri("TOWN:7") == "https://library.example.org/authorities/7"
    assert settings.sources.person_uri("TOWN:7") == "https://library.example.org/persons/7"
    assert settings.feeds == (Feed("TOWN", "https://library.example.org/oai", "marc21", "authorities"),)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_files_from_windows_editors(read, encoding):
    settings = read('name = "Bücherei"\r\nbase_url = "https://example.org/names/"\r\n', encoding)
    assert (settings.name, settings.base_url) == ("Bücherei", "https://example.org/names")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('base-url = "x"', "unknown setting 'base-url'. Did you mean base_url?"),
        ("colour = 1", "Remove it, or use one of base_url"),
        ('base_url = "names.example.org"', "base_url cannot be 'names.example.org'. Write an address"),
        ("name = 3", "name cannot be 3. Write one line of text"),
        ("name = Town", "line 1"),
        ('[sources.A]\nunique_headings = "yes"', "unique_headings in [sources.A] cannot be 'yes'. Write true or false"),
        ('[sources.A]\nuri = "https://example.org/"', "Write a URI with {id}"),
        ('[sources.A]\nuri = "javascript:{id}"', "Write a URI with {id}"),
        ('[sources.A]\nlanguage = "Old English"', "Write a language tag"),
        ('[sources.A]\nbase_url = "https://example.org"', "Move it above the first line"),
        ('[sources]\nA = "Town"', "[sources.A] must be a table"),
        ('[sources."A:B"]', "cannot be a source code"),
        ('[feeds]\nsource = "A"', "double brackets"),
        ('[[feeds]]\nsource = "A"', "[[feeds]] number 1 has no url"),
    ],
)
def test_a_mistake_is_named_with_its_remedy(read, text, message):
    with pytest.raises(OnomastError, match=rf"onomast\.toml: .*{re.escape(message)}"):
        read(text)

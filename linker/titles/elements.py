"""The elements of a title record (co-authors, series, subjects and so on) that two titles by one person may share."""

from collections.abc import Iterator
from enum import Enum
from functools import lru_cache
from urllib.parse import urlsplit

from ...ontology.identifiers import publisher_number
from ...ontology.names import fold
from ...ontology.records import Authority, TitleKind, TitleRecord
from ..core.enhancement import MOST_COAUTHORS
from ..kinds.person.commonplace import listed
from .names import name_parts
from .works import publisher_key, title_key, title_keys

_MOST_OF_A_KIND = 30
_STEM = 8
# The host of a link resolver says nothing about who published a title.
_RESOLVERS = ("doi.org", "nbn-resolving.org", "nbn-resolving.de", "d-nb.info", "hdl.handle.net", "purl.org")


class ElementKind(Enum):
    """A kind of element.

    Each has a letter that prefixes its values, a label for the evidence, the name of its weights in weights.toml, and
    the share of all titles that is expected to have any one value.
    """

    TITLE = "t", "title", "title", 1e-5
    COAUTHOR = "a", "co-author", "coauthor", 5e-5
    BODY = "b", "corporate body", "series", 2e-3
    JOURNAL = "j", "journal", "series", 1e-3
    SERIES = "r", "series", "series", 2e-3
    PUBLISHER = "p", "publisher", "publisher", 2e-3
    SITE = "u", "base URL", "publisher", 5e-3
    CLASS = "c", "class", "class", 1e-2
    SUBJECT = "s", "subject", "subject", 2e-3
    WORD = "w", "title words", "words", 1e-2

    def __init__(self, letter: str, wording: str, weights: str, expected: float) -> None:
        self.letter = letter
        self.wording = wording
        self.weights = weights
        self.expected = expected


KINDS = {kind.letter: kind for kind in ElementKind}


def elements_of(record: TitleRecord) -> set[str]:
    """The record's elements, each as its kind's letter followed by its normalised value."""
    found = {f"t{key}" for key in title_keys(record)}
    if record.name_title:
        return found
    persons = [mention.name for mention in record.mentions if mention.entry != "subject"]
    topics = [mention.name.plain for mention in record.mentions if mention.entry == "subject"]
    for letter, values in (
        ("a", [coauthor(*name_parts(name), name.forenames) for name in persons if len(persons) <= MOST_COAUTHORS]),
        ("b", map(_folded, record.corporate_authors[:_MOST_OF_A_KIND])),
        ("j", (_folded(record.journal), *(record.issns[:3] if record.format[1:] in ("a", "b") else ()))),
        ("r", map(_folded, record.series[:_MOST_OF_A_KIND])),
        ("p", (*map(publisher_key, record.publishers[:5]), *map(publisher_number, record.isbns[:5]))),
        ("u", map(_base_url, record.urls[:5])),
        ("c", (level for number in record.classes[:_MOST_OF_A_KIND] for level in _levels(number))),
        ("s", map(_folded, (*record.subjects, *topics)[:_MOST_OF_A_KIND])),
        ("w", _words(record)),
    ):
        found.update(letter + value for value in values if value)
    return found


def own_elements(authority: Authority) -> set[str]:
    """The titles and subjects that the authority record itself lists, as elements."""
    titles = (title for title in authority.titles if title.kind is not TitleKind.COLLECTIVE)
    found = {f"t{key}" for title in titles if (key := title_key(title.text, title.subtitle))}
    return found | {f"s{_folded(subject)}" for subject in authority.subjects}


def coauthor(surname: str, forename: str, written: str) -> str:
    """The value of a co-author element: the surname, with the first forename or else its initial."""
    return surname and f"{surname}, {forename or fold(written)[:1]}"


@lru_cache(maxsize=1 << 16)
def _folded(text: str) -> str:
    return fold(text)[:80]


def _base_url(url: str) -> str:
    try:
        host = (urlsplit(url).hostname or "").removeprefix("www.").removeprefix("dx.")
    except ValueError:
        return ""
    return "" if host in _RESOLVERS else host[:80]


def _levels(number: str) -> Iterator[str]:
    """A classification number, and the broader classes that contain it."""
    scheme, _, notation = number[:40].partition(":")
    yield number[:40]
    if scheme == "ddc":
        yield from (f"ddc:{notation[:length]}" for length in (2, 3, 5))
    elif letters := notation[: len(notation) - len(notation.lstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ"))]:
        yield f"{scheme}:{letters}"


def _words(record: TitleRecord) -> list[str]:
    """The words of the titles and subject headings, cut short so that inflections and compounds match."""
    text = " ".join((*(f"{title.text} {title.subtitle}" for title in record.titles[:2]), *record.subjects[:10]))
    empty = listed("empty words")
    return [word[:_STEM] for word in fold(text).split()[:60] if len(word) > 3 and word.isalpha() and word not in empty]

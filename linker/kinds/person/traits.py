"""What a record can share with another. Each kind maps its keys, spelt `kind:value`, to the record's own wording."""

import re
import zlib
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import islice

from ....ontology.enhanced import TITLE_ELEMENTS, Element, EnhancedAuthority, Tally
from ....ontology.names import Form, fold, forms_of
from ....ontology.names.forms import run_together, words_of
from .commonplace import listed

Traits = dict[str, str]

# Each element comes commonest first, and what follows these many is left out.
MOST_TITLES = 1000
MOST_VALUES = 200
MOST_WORDS = 300

_ARTICLES = frozenset("the a an der die das ein eine le les la l un une il el los las de het al kitab".split())  # noqa: SIM905
_SUBTITLE = re.compile(r" [:/=] |: ")
TITLES = (*TITLE_ELEMENTS, Element.SUBJECT_USAGE)
_STEM = 7


@lru_cache(maxsize=1 << 12)
def title_form(text: str) -> str:
    form = fold(_SUBTITLE.split(text, maxsplit=1)[0])[:150]
    article, _, rest = form.partition(" ")
    return rest if article in _ARTICLES and len(rest) > 2 else form


def title_key(element: Element, tally: Tally) -> str:
    """The form in which a title is compared. It is empty for a reference work that a note cites."""
    form = title_form(tally.text)
    if element is Element.CITED_TITLE and not listed("reference words").isdisjoint(form.split()):
        return ""
    # Only its subtitle can make "Poems" a work of its own.
    if form in listed("generic titles") and (whole := fold(f"{tally.text} {tally.detail}")[:150]).count(" ") >= 5:
        return whole
    return form


def is_telling(key: str) -> bool:
    """Whether it means anything that two records share the title with this key."""
    return len(key) > 2 and key not in listed("generic titles")


def _own_titles(record: EnhancedAuthority) -> Iterator[tuple[str, Tally]]:
    for element in TITLES:
        for tally in record.elements.get(element, ()):
            if is_telling(key := title_key(element, tally)):
                yield key, tally


def titles(record: EnhancedAuthority) -> Traits:
    found: Traits = {}
    for form, tally in islice(_own_titles(record), MOST_TITLES):
        found.setdefault(f"title:{form}", tally.text)
    return found


def isbns(record: EnhancedAuthority) -> Traits:
    return {f"isbn:{tally.value}": tally.value for tally in record.elements.get(Element.ISBN, ())[:MOST_TITLES]}


@lru_cache(maxsize=1 << 16)
def short_name(written: str) -> str:
    """The sound of the surname, and the initial: one library may abbreviate what another spells out."""
    surname, _, forenames = written.partition(", ")
    if not (parts := words_of(surname, False)):
        return ""
    return f"{run_together(parts).sound[:100]} {fold(forenames)[:1]}"


def coauthors(record: EnhancedAuthority) -> Traits:
    tallies = record.elements.get(Element.COAUTHOR, ())[:MOST_TITLES]
    return {f"coauthor:{key}": tally.text for tally in reversed(tallies) if (key := short_name(tally.text))}


@lru_cache(maxsize=1 << 14)
def publisher_key(written: str) -> str:
    """The first two words that are not words of the trade, such as `Verlag` or `Press`."""
    trade = listed("trade words")
    return " ".join([each for each in fold(written).split() if each not in trade and len(each) > 1][:2])[:150]


def publishers(record: EnhancedAuthority) -> Traits:
    tallies = record.elements.get(Element.PUBLISHER, ())[:MOST_VALUES]
    return {f"publisher:{key}": tally.text for tally in reversed(tallies) if (key := publisher_key(tally.text))}


@lru_cache(maxsize=1 << 16)
def text_key(written: str) -> str:
    return fold(written)[:150]


def _keyed(kind: str, texts: list[str] | tuple[str, ...]) -> Traits:
    return {f"{kind}:{key}": text for text in texts[:MOST_VALUES] if (key := text_key(text))}


def subjects(record: EnhancedAuthority) -> Traits:
    written = [tally.text for tally in record.tallies(Element.SUBJECT, Element.NAME_SUBJECT)]
    return _keyed("subject", [*record.authority.subjects, *written])


def affiliations(record: EnhancedAuthority) -> Traits:
    bodies = [tally.text for tally in record.elements.get(Element.CORPORATE_COAUTHOR, ())]
    return _keyed("affiliation", [*record.authority.affiliations, *bodies])


def series(record: EnhancedAuthority) -> Traits:
    return _keyed("series", [tally.text for tally in record.elements.get(Element.SERIES, ())])


def occupations(record: EnhancedAuthority) -> Traits:
    """By their beginnings, which languages and genders often share: philosophers, Philosophin, philosophe."""
    return {f"occupation:{stem}": text for text in record.authority.occupations[:MOST_VALUES] for stem in stems(text)}


def places(record: EnhancedAuthority) -> Traits:
    return _keyed("place", [re.split(r"[(,]", place)[0].strip() for place in record.authority.places])


@lru_cache(maxsize=1 << 14)
def _classes(notation: str) -> tuple[tuple[str, str], ...]:
    scheme, _, number = notation.partition(":")
    if scheme == "ddc":
        lengths = (1, 2, 3, 5, 7)
    else:
        letters = len(number) - len(number.lstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ"))
        lengths = (1, 2, letters + 3) if letters else (2, 5)
    return tuple((f"class:{scheme}:{number[:length]}", notation) for length in lengths if len(number) >= length)


def classes(record: EnhancedAuthority) -> Traits:
    """Each class with the broader ones above it."""
    tallies = record.elements.get(Element.SUBJECT_AREA, ())[:MOST_VALUES]
    return {key: notation for tally in reversed(tallies) for key, notation in _classes(tally.value)}


def stems(text: str) -> list[str]:
    empty = listed("empty words")
    return [each[:_STEM] for each in fold(text).split() if len(each) > 3 and each not in empty and each.isalpha()]


def words(record: EnhancedAuthority) -> Traits:
    """The beginnings of the words of titles and subjects."""
    tallies = [tally for _, tally in islice(_own_titles(record), MOST_VALUES)]
    text = " ".join(
        [f"{tally.text} {tally.detail}" for tally in tallies]
        + [tally.text for tally in record.elements.get(Element.SUBJECT, ())[:MOST_VALUES]]
    )
    return {f"word:{stem}": stem for stem in islice(dict.fromkeys(stems(text)), MOST_WORDS)}


def note_words(record: EnhancedAuthority) -> Traits:
    """The beginnings of the words that describe the person."""
    authority = record.authority
    if not (authority.notes or authority.heading.epithet):
        return {}
    own = {stem for name in authority.names for stem in stems(name.plain)}
    found = dict.fromkeys(stems(" ".join((authority.heading.epithet, *authority.notes))))
    return {f"note:{stem}": stem for stem in islice(found, MOST_VALUES) if stem not in own}


def surname_term(source: str, form: Form) -> str:
    """Counted in each file apart, or a person's own records would make the name look common."""
    surname = run_together(form.surname) if form.forenames else form.surname[-1]
    return f"surname:{source}:{surname.sound[:100]}"


def forename_term(source: str, form: Form) -> str:
    return f"forename:{source}:{form.words[0].sound[:100]}"


def name_parts(record: EnhancedAuthority) -> Traits:
    source = record.authority.source
    found = {f"source:{source}": source}
    for form in forms_of(record.authority.heading)[:1]:
        found[surname_term(source, form)] = found[forename_term(source, form)] = form.name.plain
    return found


Kind = Callable[[EnhancedAuthority], Traits]
NEIGHBOURS: tuple[Kind, ...] = (titles, isbns, coauthors, publishers, affiliations)
# These are so many, and each has so many holders, that counting them in a sample tells their rarity well enough.
BROAD: tuple[Kind, ...] = (subjects, series, classes, words, occupations, places, note_words)
ONE_IN = 8


def in_sample(record: EnhancedAuthority) -> bool:
    return zlib.crc32(record.authority.heading.plain.encode(errors="replace")) % ONE_IN == 0

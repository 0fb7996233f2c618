"""What the graph keeps about a record so that it can find candidates, and tell how rare a shared value is."""

import math
from collections.abc import Callable, Iterator

from ....cypher.model import AFFILIATION, COAUTHOR, ISBN, PUBLISHER, SHORT_NAME, TITLE_KEY
from ....cypher.tables import Nodes
from ....ontology.enhanced import Element, EnhancedAuthority
from ....ontology.names import Form, Word, forms_of
from ....ontology.names.forms import run_together, word
from ....ontology.names.latin import is_early, latin_keys
from ....ontology.names.syllables import reading_keys
from ....ontology.names.transcriptions import TRANSCRIBING, forename_keys, japanese_keys
from ....ontology.records import Authority, Span
from ...core.enhancement import Elements
from . import shared_values, traits
from .person import MOST_NAMES

MAX_BLOCK_SIZE = 50  # under a key with more holders, a candidate pair must also share a rare neighbour
MAX_NEIGHBOUR_HOLDERS = shared_values.MAX_NEIGHBOUR_HOLDERS

Neighbour = tuple[Nodes, str, str]  # the node's label and key, and the form as written


def name_keys(authority: Authority) -> dict[str, bool]:
    """Blocking keys, and whether the record seeks under each. Two holders are candidates if either seeks."""
    keys: dict[str, bool] = {}
    born, died = _years(authority.dates.born), _years(authority.dates.died)
    for place, name in enumerate(authority.names[:MOST_NAMES]):
        for form in forms_of(name):
            for key, seeks in _keys(form, heading=place == 0):
                keys[key] = seeks or keys.get(key, False)
            for reading in reading_keys(form):
                # Two romanisations are compared only if they share a year.
                keys[f"reading:{reading}"] = bool(form.characters) or keys.get(f"reading:{reading}", False)
                keys.update((f"name:{year} {reading}", True) for year in (*born, *died))
            if place == 0 and (born or died):
                keys.update(dict.fromkeys(_dated_keys(form, born, died), True))
    keys[f"id:{authority.key}"] = False
    for key in authority.former_keys + authority.other_keys:
        keys[f"id:{key}"] = False
    for each in authority.identifiers:
        keys[f"id:{each.scheme}:{each.value}"] = True
    return {key[:200]: seeks for key, seeks in keys.items()}


def _keys(form: Form, *, heading: bool) -> Iterator[tuple[str, bool]]:
    if form.characters:
        yield f"characters:{form.characters}", True
    if not form.forenames:
        yield from _direct_keys(form.surname, heading=heading)
        if is_early(form):
            yield from ((f"latin:{key}", heading) for key in latin_keys(form))
            if len(form.surname) == 1 and heading:
                yield f"single:{form.surname[0].sound.removesuffix('us')}", True
        return
    surname, first = run_together(form.surname), form.forenames[0]
    whole = [each for each in form.forenames if not each.short]
    # A record with a full heading has no need to seek under an abbreviated variant.
    yield f"initial:{surname.sound} {first.text[0]}", first.short and heading
    if len(form.surname) > 1:
        yield f"initial:{form.surname[0].sound} {first.text[0]}", False
    if not whole:
        return
    yield _pair(surname, whole[0]), True
    yield _consonants(surname, whole[0])
    if "ts" in surname.text and heading:
        yield _pair(word(surname.spelt.replace("ts", "c")), whole[0]), True
    if len(surname.sound) > 5 and heading:
        yield f"start:{surname.sound[:5]} {whole[0].sound}", True
    if len(whole) > 1:
        yield _pair(surname, whole[1]), False
        if max(len(each.text) for each in whole) <= 6:
            yield _pair(surname, run_together(tuple(whole))), False
    if len(form.surname) > 1:
        for part in form.surname[0], form.surname[-1]:
            yield _pair(part, whole[0]), False
            if part.abjad:
                yield _consonants(part, whole[0])


def _direct_keys(words: tuple[Word, ...], *, heading: bool) -> Iterator[tuple[str, bool]]:
    first, last = words[0], words[-1]
    if len(words) == 1:
        if not first.short:
            yield f"single:{first.sound}", heading
        return
    if first.short or last.short:
        yield f"initial:{last.sound} {first.text[0]}", heading and not last.short
        return
    yield _pair(last, first), True
    yield _consonants(last, first)
    if len(words) == 3 and heading:
        yield _pair(first, words[1]), True
        yield _pair(first, run_together(words[1:])), True


def _pair(a: Word, b: Word) -> str:
    """In the alphabet's order, so that direct and inverted names meet."""
    return f"name:{min(a.sound, b.sound)} {max(a.sound, b.sound)}"


def _consonants(surname: Word, forename: Word) -> tuple[str, bool]:
    """For scripts without vowels, and for misspellings. Few consonants gather a crowd, so only the former seek then."""
    ours, theirs = surname.skeleton[:5], forename.skeleton[:4]
    return f"consonants:{min(ours, theirs)} {max(ours, theirs)}", bool(surname.abjad) or len(ours) > 3


def _years(span: Span | None) -> range:
    if span is None or span.earliest is None or span.latest is None or span.latest - span.earliest > 2:
        return range(0)
    return range(span.earliest, span.latest + 1)


def _dated_keys(form: Form, born: range, died: range) -> Iterator[str]:
    """With a year, half a name is enough: the other half may be misspelt, translated or changed by marriage."""
    surname = run_together(form.surname) if form.forenames else form.surname[-1]
    for event, years in ("born", born), ("died", died):
        for year in years:
            yield f"{event}:{year} {surname.skeleton[:4] or surname.sound}"
    first = form.words[0]
    if born and died:
        if first.skeleton[1:] == "t":
            # Turkish has Ahmet for Aḥmad.
            yield f"lived:{born[0]}-{died[0]} {first.skeleton[0]}d"
        if form.script in TRANSCRIBING:
            # The keys that the name may have in Latin letters.
            yield from (f"lived:{born[0]}-{died[0]} {key}" for key in forename_keys(form))
            yield from (f"born:{born[0]} {key}" for key in japanese_keys(form))
        if first.short and len(form.surname) > 2 and not form.forenames:
            yield f"born:{born[0]} {run_together(form.surname[1:]).skeleton[:4]}"
    # In a national file the keys above are crowded, and a common name's is too.
    yield from (f"year:{year} {surname.sound} {first.sound}" for year in (*born, *died))
    for year in born:
        if died:
            yield from (f"lived:{year}-{last} {first.skeleton[:2]}" for last in died)
        elif not first.short:
            yield f"born:{year} {first.sound} {surname.sound[0]}"


def neighbours_in(elements: Elements) -> list[Neighbour]:
    """The neighbours that the values of one record give, each once."""
    found: dict[tuple[Nodes, str], str] = {}
    for element, tallies in elements.items():
        if element in _TITLES:
            for tally in tallies:
                found.setdefault((TITLE_KEY, traits.title_key(element, tally)), tally.text)
        elif element in _KEYS:
            for label, key_of in _KEYS[element]:
                for tally in tallies:
                    text = tally.written or tally.value
                    found.setdefault((label, key_of(text)), text)
    return [(label, key, text) for (label, key), text in found.items() if key]


def _any_publisher_key(written: str) -> str:
    """A name made only of words of the trade, such as `University Press`, is a node too."""
    return traits.publisher_key(written) or traits.text_key(written)


_TITLES = frozenset(traits.TITLES)
_KEYS: dict[Element, list[tuple[Nodes, Callable[[str], str]]]] = {
    Element.ISBN: [(ISBN, str)],
    Element.PUBLISHER: [(PUBLISHER, _any_publisher_key)],
    Element.COAUTHOR: [(COAUTHOR, traits.text_key), (SHORT_NAME, traits.short_name)],
    Element.CORPORATE_COAUTHOR: [(AFFILIATION, traits.text_key)],
}


def neighbours(enhanced: EnhancedAuthority) -> set[str]:
    """The neighbours that are evidence, spelt `kind:key`. It serves records that are not in the graph, too."""
    return {key for kind in traits.NEIGHBOURS for key in kind(enhanced)}


def terms(enhanced: EnhancedAuthority) -> set[str]:
    """Values that are only counted: the parts of the name, and for a sample of the records their broad traits."""
    kinds = (traits.name_parts, *traits.BROAD) if traits.in_sample(enhanced) else (traits.name_parts,)
    return {key for kind in kinds for key in kind(enhanced)}


def overlap_step(shared: int, records: int) -> float:
    """The share of a file's names that another file has too: smoothed for small files, and in steps of √2."""
    return 2 ** (round(2 * math.log2((shared + 30) / (records + 100))) / 2)

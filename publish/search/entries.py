"""The document that the search index holds for each cluster."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

import msgspec
import tantivy

from ...cypher.stored.clusters import decode_cluster
from ...ontology.cluster_headings import main_heading
from ...ontology.clusters import Cluster
from ...ontology.enhanced import TITLE_ELEMENTS, EnhancedAuthority
from ...ontology.records import Authority, Name, source_of, split_key
from ...ontology.value import Value, to_json
from ..cluster_pages import Stored
from .counts import count_terms
from .words import LONGEST_WORD, number_term, other_spellings, sound_of, translations, whole, words

MOST_TITLES = 100
LONGEST_LIFE = 100

_WORD_FIELDS = (
    "heading", "heading_sound", "heading_whole", "name", "name_sound", "name_whole",
    "related", "title", "number", "source", "set", "kind",
)  # fmt: skip
_START_FIELDS = ("heading_start", "name_start")
_HEADING_FIELDS = ("heading", "heading_sound", "heading_whole", "heading_start")
_NAME_FIELDS = ("name", "name_sound", "name_whole", "name_start")
_ID_BITS = 40

Entry = dict[str, object]


class Page(NamedTuple):
    clusters: list[tuple[Stored, int]]  # each with its latest entry in the log
    seen: str  # when the index was updated with them; empty for a first build


class Summary(Value, frozen=True, array_like=True):
    """What a suggestion shows. It is stored in the index, since well-known persons' clusters take long to read."""

    id: int
    heading: str
    keys: list[str]
    renown: int


def schema() -> tantivy.Schema:
    builder = tantivy.SchemaBuilder()
    for field in _WORD_FIELDS:
        builder.add_text_field(field, tokenizer_name="whitespace", index_option="basic")
    for field in _START_FIELDS:
        builder.add_text_field(field, tokenizer_name="starts", index_option="basic")
    builder.add_integer_field("id", indexed=True, fast=True)
    for field in ("rank", "fullness", "successor", "first_year", "last_year", "event", "stamp"):
        builder.add_integer_field(field, fast=True)
    builder.add_text_field("progress", stored=True, tokenizer_name="raw", index_option="basic")
    builder.add_text_field("share", tokenizer_name="raw", index_option="basic")
    builder.add_bytes_field("summary", stored=True)
    return builder.build()


def starts() -> tantivy.TextAnalyzer:
    """An analyser that indexes every prefix of a word, so that a prefix search costs no more than a word."""
    return tantivy.TextAnalyzerBuilder(tantivy.Tokenizer.ngram(1, LONGEST_WORD, prefix_only=True)).build()


def renown(cluster: Cluster) -> int:
    """How well known a person is, measured by their sources, their title records and the variants of their name."""
    files = {member.authority.source for member in cluster.members}
    return 10 * len(files) + sum(len(member.records) + len(member.authority.variants) for member in cluster.members)


def id_of_rank(rank: int) -> int:
    """The cluster id that is packed, inverted, into the low bits of a rank. The function is its own inverse."""
    return ~rank & (1 << _ID_BITS) - 1


def sources_ever(cluster: Cluster) -> list[str]:
    """The sources that have or once had a record in the cluster."""
    return sorted({source_of(key) for key in (*cluster.keys, *(move.record for move in cluster.history))})


def entries(page: Page) -> list[str]:
    """The index documents of a page, as JSON, which Tantivy reads faster than its own objects and a worker can send."""
    return [to_json(_entry(decode_cluster(stored), event, page.seen)) for stored, event in page.clusters]


def _entry(cluster: Cluster, event: int, seen: str) -> Entry:
    entry: Entry = {
        "id": cluster.id,
        "event": event,
        "stamp": _stamp(max(cluster.changed, seen)),
        "successor": cluster.successor or 0,
        "set": " ".join(sources_ever(cluster)),
        "kind": "cluster person" if cluster.members else "cluster",
    }
    if not cluster.members:
        return entry
    authorities = [member.authority for member in cluster.members]
    sources = {authority.source for authority in authorities}
    summary = Summary(cluster.id, main_heading(cluster).text, cluster.keys, renown(cluster))
    entry["summary"] = msgspec.json.encode(summary)
    # Among equals the older id comes first, so that pages are stable.
    entry["rank"] = min(summary.renown, 1 << 22) << _ID_BITS | id_of_rank(cluster.id)
    held = min(len(sources), 127) << 16 | min(sum(len(member.records) for member in cluster.members), 0xFFFF)
    entry["fullness"] = held << _ID_BITS | id_of_rank(cluster.id)
    entry["share"] = count_terms(cluster, sources)
    years = {str(abs(year)) for authority in authorities for year in life_years(authority)}
    terms, wholes = _name_terms({authority.heading for authority in authorities})
    terms |= years
    heading = _names(terms, wholes)
    entry.update(zip(_HEADING_FIELDS, heading, strict=True))
    more_terms, more_wholes = _name_terms({name for authority in authorities for name in authority.variants})
    names = _names(terms | more_terms, wholes | more_wholes) if more_wholes else heading
    entry.update(zip(_NAME_FIELDS, names, strict=True))
    if related := [name.text for authority in authorities for name in authority.related]:
        entry["related"] = " ".join(words(" ".join(related)))
    if titles := {tally.text for member in cluster.members for tally in member.tallies(*TITLE_ELEMENTS)[:MOST_TITLES]}:
        entry["title"] = " ".join({word for title in titles for word in words(title)})
    entry["number"] = " ".join([number_term(number) for each in authorities for number in _numbers(each)])
    entry["source"] = " ".join(sources).casefold()
    if period := _period(cluster.members):
        entry["first_year"], entry["last_year"] = period
    return entry


@lru_cache(maxsize=256)
def _stamp(time: str) -> int:
    return int(datetime.fromisoformat(time).timestamp())


def _name_terms(names: Iterable[Name]) -> tuple[set[str], set[str]]:
    terms: set[str] = set()
    wholes: set[str] = set()
    for name in names:
        surname = words(name.surname)
        plain = surname + _words_of(name.forenames, name.numeration)
        dates, additions = _words_of(name.dates), _words_of(name.fuller, name.epithet)
        terms.update(plain, dates, additions, other_spellings(name.plain))
        terms |= translations(name)
        if name.forenames and len(surname) > 1:
            terms.add("".join(surname)[:LONGEST_WORD])
        for ending in {(), tuple(dates), tuple(additions), (*additions, *dates)}:
            wholes.add(whole((*plain, *ending)))
    return terms, wholes


def _words_of(*parts: str) -> list[str]:
    return words(" ".join(parts)) if any(parts) else []


def _names(terms: set[str], wholes: set[str]) -> tuple[str, str, str, list[str]]:
    written = [term for term in terms if not term.startswith("=")]
    sounds = [*map(sound_of, written), *terms.difference(written)]
    return " ".join(written), " ".join(sounds), " ".join(wholes), written


def _numbers(authority: Authority) -> Iterator[str]:
    for key in (authority.key, *authority.former_keys, *authority.other_keys):
        yield from (key, split_key(key)[1])
    for identifier in authority.identifiers:
        yield f"{identifier.scheme}:{identifier.value}"
        # A bare VIAF number would be taken for one of this service's ids.
        if identifier.scheme != "viaf":
            yield identifier.value


def life_years(authority: Authority) -> list[int]:
    spans = (authority.dates.born, authority.dates.died)
    return [span.earliest for span in spans if span and span.earliest is not None and span.earliest == span.latest]


def _period(members: Iterable[EnhancedAuthority]) -> tuple[int, int] | None:
    """The years of life or activity. Years of publication are used only without those, as books outlive authors."""
    born: list[int] = []
    died: list[int] = []
    active: list[int] = []
    published: list[int] = []
    for member in members:
        dates = member.authority.dates
        for years, span in (born, dates.born), (died, dates.died), (active, dates.active):
            years.extend(year for year in ((span.earliest, span.latest) if span else ()) if year is not None)
        published.extend(year for year in (member.first_published, member.last_published) if year is not None)
    known = born + died + active or published
    if not known:
        return None
    first = min(known) - LONGEST_LIFE // 2 if died and not born and not active else min(known)
    return first, max(*known, min(born) + LONGEST_LIFE) if born and not died else max(known)

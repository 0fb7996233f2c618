"""What the index holds about a cluster."""

from collections.abc import Iterable, Iterator
from datetime import datetime

import msgspec
import tantivy

from ...ontology.clusters import Cluster
from ...ontology.enhanced import TITLE_ELEMENTS, EnhancedAuthority
from ...ontology.records import Authority, Name, source_of, split_key
from ...ontology.value import Value
from .headings import main_heading
from .words import LONGEST_WORD, number_term, other_spellings, sound_of, whole, words

MOST_TITLES = 100
LONGEST_LIFE = 100

_WORD_FIELDS = (
    "heading", "heading_sound", "heading_whole", "name", "name_sound", "name_whole",
    "related", "title", "number", "source", "set", "kind",
)  # fmt: skip
_START_FIELDS = ("heading_start", "name_start")
_ID_BITS = 40


class Summary(Value, frozen=True, array_like=True):
    """Enough for a suggestion. The best known have the largest clusters, which would take long to read."""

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
    for field in ("rank", "successor", "first_year", "last_year", "event", "stamp"):
        builder.add_integer_field(field, fast=True)
    builder.add_text_field("progress", stored=True, tokenizer_name="raw", index_option="basic")
    builder.add_bytes_field("summary", stored=True)
    return builder.build()


def starts() -> tantivy.TextAnalyzer:
    """Every beginning of a word is a term, so that a prefix costs no more than a word."""
    return tantivy.TextAnalyzerBuilder(tantivy.Tokenizer.ngram(1, LONGEST_WORD, prefix_only=True)).build()


def renown(cluster: Cluster) -> int:
    """How well known a person is: by the files that have them, their title records, and the forms of their name."""
    files = {member.authority.source for member in cluster.members}
    return 10 * len(files) + sum(len(member.records) + len(member.authority.variants) for member in cluster.members)


def id_of_rank(rank: int) -> int:
    return ~rank & (1 << _ID_BITS) - 1


def sources_ever(cluster: Cluster) -> list[str]:
    return sorted({source_of(key) for key in (*cluster.keys, *(move.record for move in cluster.history))})


def entry(cluster: Cluster, event: int, seen: str) -> tantivy.Document:
    """`event` is the cluster's latest in the log; `seen` is when the index learnt of it, if it was waiting."""
    document = tantivy.Document()
    document.add_integer("id", cluster.id)
    document.add_integer("event", event)
    document.add_integer("stamp", int(datetime.fromisoformat(max(cluster.changed, seen)).timestamp()))
    document.add_integer("successor", cluster.successor or 0)
    document.add_text("set", " ".join(sources_ever(cluster)))
    document.add_text("kind", "cluster person" if cluster.members else "cluster")
    if not cluster.members:
        return document
    summary = Summary(cluster.id, main_heading(cluster).text, cluster.keys, renown(cluster))
    document.add_bytes("summary", msgspec.json.encode(summary))
    # Among equals the older id comes first, so that pages are stable.
    document.add_integer("rank", min(summary.renown, 1 << 22) << _ID_BITS | id_of_rank(cluster.id))
    authorities = [member.authority for member in cluster.members]
    years = {str(abs(year)) for authority in authorities for year in life_years(authority)}
    headings = {authority.heading for authority in authorities}
    terms, wholes = _name_terms(headings)
    _add_names(document, "heading", terms | years, wholes)
    more_terms, more_wholes = _name_terms({name for authority in authorities for name in authority.variants})
    _add_names(document, "name", terms | years | more_terms, wholes | more_wholes)
    if related := [name.text for authority in authorities for name in authority.related]:
        document.add_text("related", " ".join(words(" ".join(related))))
    if titles := [tally.text for member in cluster.members for tally in member.tallies(*TITLE_ELEMENTS)[:MOST_TITLES]]:
        document.add_text("title", " ".join(word for title in set(titles) for word in words(title)))
    document.add_text("number", " ".join(number_term(number) for each in authorities for number in _numbers(each)))
    document.add_text("source", " ".join(authority.source.casefold() for authority in authorities))
    if period := _period(cluster.members):
        document.add_integer("first_year", period[0])
        document.add_integer("last_year", period[1])
    return document


def _name_terms(names: Iterable[Name]) -> tuple[set[str], set[str]]:
    terms: set[str] = set()
    wholes: set[str] = set()
    for name in names:
        surname = words(name.surname)
        plain = surname + words(f"{name.forenames} {name.numeration}")
        dates, additions = words(name.dates), words(f"{name.fuller} {name.epithet}")
        terms.update(plain, dates, additions, other_spellings(name.plain))
        if name.forenames and len(surname) > 1:
            terms.add("".join(surname)[:LONGEST_WORD])
        wholes.update((whole(plain), whole(plain + dates), whole(plain + additions), whole(plain + additions + dates)))
    return terms, wholes


def _add_names(document: tantivy.Document, field: str, terms: set[str], wholes: set[str]) -> None:
    document.add_text(field, " ".join(terms))
    document.add_text(f"{field}_sound", " ".join(map(sound_of, terms)))
    document.add_text(f"{field}_whole", " ".join(wholes))
    for term in terms:
        document.add_text(f"{field}_start", term)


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
    """The years of life or activity. Those of publication count only without them, as editions outlive authors."""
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

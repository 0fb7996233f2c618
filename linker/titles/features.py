"""What title linking indexes of each record: a title's features, an authority's index entry, and their match keys.

A match key is a name key, a work key, a DOI, an ORCID or an ISNI. Records that share one are compared.
"""

from base64 import b64encode
from collections.abc import Iterable
from hashlib import blake2b

import msgspec

from ...cypher.graph import Graph
from ...cypher.stored.records import texts
from ...ontology.outside import Paper, Researcher
from ...ontology.records import Authority, Identifier, Mention, Title, TitleRecord, source_of
from ...ontology.value import Value
from ..core.enhancement import MOST_COAUTHORS
from .elements import elements_of
from .names import MOST_FORMS, index_keys, name_key, name_parts
from .works import manifestation_keys, work_keys

SCHEMES = ("orcid", "isni")
TITLES, AUTHORITIES = "#titles", "#authorities"  # the keys under which all titles and all authorities are counted


class TitleFeatures(Value, frozen=True):
    """What the linking methods need of one title record. `works` and `manifestations` are hashed match keys."""

    title: Title
    year: int | None = None
    language: str = ""
    mentions: tuple[Mention, ...] = ()
    names: tuple[str, ...] = ()  # each mention's name key; none for a name-title authority, which is only evidence
    elements: tuple[str, ...] = ()
    works: tuple[str, ...] = ()
    manifestations: tuple[str, ...] = ()  # these are among `works` too
    dois: tuple[str, ...] = ()

    @property
    def names_nobody(self) -> bool:
        return all(mention.entry == "subject" for mention in self.mentions)

    def match_keys(self) -> dict[str, bool]:
        """The record's match keys, each with whether it is the name key of a field without a link."""
        found = dict.fromkeys((*self.works, *self.dois), False)
        for key, mention in zip(self.names, self.mentions, strict=False):
            found[key] = found.get(key, False) or not mention.name.links
            found.update(dict.fromkeys(numbers(mention.identifiers), False))
        found.pop("", None)
        return found

    def counted(self, source: str) -> list[str]:
        """The keys of the value counts to which the record adds one."""
        cited = {source_of(mention.name.links[0]) for mention in self.mentions if mention.name.links}
        return [TITLES, *self.elements, *(cites(source, each) for each in cited)]


class IndexEntry(Value, frozen=True):
    """The match keys of an authority or an outside record, and the value counts to which it adds one."""

    clues: tuple[str, ...] = ()  # the match keys, under the name that stores have for them
    counted: tuple[str, ...] = ()


decode_features = msgspec.json.Decoder(TitleFeatures).decode
decode_index_entry = msgspec.json.Decoder(IndexEntry).decode


def title_features(graph: Graph, keys: Iterable[str]) -> dict[str, TitleFeatures]:
    return {key: decode_features(text) for key, text in texts(graph, "title_features", keys).items()}


def features_of(record: TitleRecord) -> TitleFeatures:
    title = record.titles[0] if record.titles else Title("")
    if record.name_title:
        return TitleFeatures(title, mentions=record.mentions, elements=tuple(sorted(elements_of(record))))
    return TitleFeatures(
        Title(title.text[:200], year=record.year),
        record.year,
        "".join(record.languages[:1]),
        record.mentions,
        tuple(name_key(mention.name) for mention in record.mentions),
        tuple(sorted(elements_of(record))),
        work_match_keys(work_keys(record)),
        work_match_keys(manifestation_keys(record)),
        tuple(f"doi:{each.value}"[:300] for each in record.identifiers[:10] if each.scheme == "doi"),
    )


def index_entry_of(facts: Authority | Researcher | Paper) -> IndexEntry:
    if isinstance(facts, Authority):
        match_keys = index_keys(facts.names[:MOST_FORMS]) | numbers(facts.identifiers)
        surname, forename = name_parts(facts.heading)
        return IndexEntry(tuple(sorted(match_keys)), (AUTHORITIES, f"#{facts.source}", f"S{surname}", f"F{forename}"))
    if isinstance(facts, Researcher):
        return IndexEntry((facts.key, *sorted(index_keys(facts.names))))
    names = facts.names if len(facts.names) <= MOST_COAUTHORS else ()
    return IndexEntry(tuple(sorted(index_keys(names))))


def work_match_keys(keys: Iterable[str]) -> tuple[str, ...]:
    """Work or manifestation keys, hashed to short match keys."""
    return tuple(sorted("w" + b64encode(blake2b(key.encode(), digest_size=12).digest()).decode() for key in keys))


def numbers(identifiers: Iterable[Identifier]) -> set[str]:
    """The ORCIDs and ISNIs among these identifiers, as match keys."""
    return {f"{each.scheme}:{each.value}" for each in identifiers if each.scheme in SCHEMES}


def cites(source: str, cited: str) -> str:
    """The key under which the title records of `source` that link to authorities of `cited` are counted."""
    return f">{source} {cited}"

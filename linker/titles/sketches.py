"""What the methods keep of each record, and the clues by which records find each other."""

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
from .names import MOST_FORMS, filing_keys, name_key, name_parts
from .works import manifestation_keys, work_keys

SCHEMES = ("orcid", "isni")
TITLES, AUTHORITIES = "#titles", "#authorities"  # tallies of all


class Sketch(Value, frozen=True):
    title: Title
    year: int | None = None
    language: str = ""
    mentions: tuple[Mention, ...] = ()
    names: tuple[str, ...] = ()  # each mention's key; none for a name-title authority, which is only evidence
    elements: tuple[str, ...] = ()
    works: tuple[str, ...] = ()
    manifestations: tuple[str, ...] = ()  # these are among `works` too
    dois: tuple[str, ...] = ()

    @property
    def names_nobody(self) -> bool:
        return all(mention.entry == "subject" for mention in self.mentions)

    def clues(self) -> dict[str, bool]:
        """Each with whether it is the name of a field without a link."""
        found = dict.fromkeys((*self.works, *self.dois), False)
        for key, mention in zip(self.names, self.mentions, strict=False):
            found[key] = found.get(key, False) or not mention.name.links
            found.update(dict.fromkeys(numbers(mention.identifiers), False))
        found.pop("", None)
        return found

    def counted(self, source: str) -> list[str]:
        cited = {source_of(mention.name.links[0]) for mention in self.mentions if mention.name.links}
        return [TITLES, *self.elements, *(cites(source, each) for each in cited)]


class Filing(Value, frozen=True):
    """Where an authority or an outside record is to be found, and what it adds to the tallies."""

    clues: tuple[str, ...] = ()
    counted: tuple[str, ...] = ()


decode_sketch = msgspec.json.Decoder(Sketch).decode
decode_filing = msgspec.json.Decoder(Filing).decode


def sketches(graph: Graph, keys: Iterable[str]) -> dict[str, Sketch]:
    return {key: decode_sketch(text) for key, text in texts(graph, "sketch", keys).items()}


def sketch_of(record: TitleRecord) -> Sketch:
    title = record.titles[0] if record.titles else Title("")
    if record.name_title:
        return Sketch(title, mentions=record.mentions, elements=tuple(sorted(elements_of(record))))
    return Sketch(
        Title(title.text[:200], year=record.year),
        record.year,
        "".join(record.languages[:1]),
        record.mentions,
        tuple(name_key(mention.name) for mention in record.mentions),
        tuple(sorted(elements_of(record))),
        work_clues(work_keys(record)),
        work_clues(manifestation_keys(record)),
        tuple(f"doi:{each.value}"[:300] for each in record.identifiers[:10] if each.scheme == "doi"),
    )


def filing_of(facts: Authority | Researcher | Paper) -> Filing:
    if isinstance(facts, Authority):
        clues = filing_keys(facts.names[:MOST_FORMS]) | numbers(facts.identifiers)
        surname, forename = name_parts(facts.heading)
        return Filing(tuple(sorted(clues)), (AUTHORITIES, f"#{facts.source}", f"S{surname}", f"F{forename}"))
    if isinstance(facts, Researcher):
        return Filing((facts.key, *sorted(filing_keys(facts.names))))
    names = facts.names if len(facts.names) <= MOST_COAUTHORS else ()
    return Filing(tuple(sorted(filing_keys(names))))


def work_clues(keys: Iterable[str]) -> tuple[str, ...]:
    return tuple(sorted("w" + b64encode(blake2b(key.encode(), digest_size=12).digest()).decode() for key in keys))


def numbers(identifiers: Iterable[Identifier]) -> set[str]:
    return {f"{each.scheme}:{each.value}" for each in identifiers if each.scheme in SCHEMES}


def cites(source: str, cited: str) -> str:
    """The tally of one source's title records that link to another's authorities."""
    return f">{source} {cited}"

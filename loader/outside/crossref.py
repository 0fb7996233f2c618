"""Crossref's JSON: an answer of its REST API, a file of its public dump, an array, or one work to a line."""

from collections.abc import Iterator

import msgspec

from ...ontology.identifiers import identifier
from ...ontology.outside import Paper
from ...ontology.records import Name
from ..dialects.values.text import clean
from ..formats.streams import Stream
from .documents import Skipped, first_character, json_values

MOST_REFERENCES = 2_000


class _Contributor(msgspec.Struct):
    """An organisation has only `name`."""

    family: str | None = None
    given: str | None = None


class _Reference(msgspec.Struct):
    doi: str | None = msgspec.field(default=None, name="DOI")


class _Work(msgspec.Struct):
    """A work, or an envelope with one in `message` or several in `items`."""

    doi: str | None = msgspec.field(default=None, name="DOI")
    author: list[_Contributor] | None = None
    editor: list[_Contributor] | None = None
    reference: list[_Reference] | None = None
    message: msgspec.Raw = msgspec.field(default_factory=msgspec.Raw)
    items: list[msgspec.Raw] | None = None


_decode = msgspec.json.Decoder[_Work | list[msgspec.Raw]](_Work | list[msgspec.Raw]).decode


def read_papers(stream: Stream) -> Iterator[Paper | Skipped]:
    if first_character(stream) not in (b"{", b"["):
        yield Skipped(stream.name, "not JSON")
        return
    for place, text in json_values(stream):
        yield from _papers(place, text, 0)


def _papers(place: str, text: bytes | msgspec.Raw, depth: int) -> Iterator[Paper | Skipped]:
    try:
        value = _decode(text)
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        yield Skipped(place, f"not a Crossref work ({error})")
        return
    items = value if isinstance(value, list) else value.items
    if isinstance(value, _Work) and (doi := _doi(value.doi)):
        persons = [each for each in (*(value.author or ()), *(value.editor or ())) if clean(each.family or "")]
        cites = dict.fromkeys(filter(None, (_doi(each.doi) for each in value.reference or ())))
        names = tuple(Name(clean(each.family or ""), clean(each.given or "")) for each in persons)
        yield Paper(doi, names, tuple(cites)[:MOST_REFERENCES])
    elif items is not None and depth < 4:
        for number, item in enumerate(items, 1):
            yield from _papers(f"{place}, item {number}", item, depth + 1)
    elif isinstance(value, _Work) and len(value.message) and depth < 4:
        yield from _papers(place, value.message, depth + 1)
    else:
        yield Skipped(place, "no valid DOI")


def _doi(text: str | None) -> str:
    found = identifier("doi", text or "")
    return found.value if found and len(found.value) < 290 else ""

"""The title records as N-Triples, for their dump, their export and the SPARQL store."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from ...cypher.graph import PAGE, Graph, batched
from ...cypher.stored.clusters import clusters
from ...cypher.stored.contributions import TitlePerson, persons_of_titles, titles_of_authorities
from ...cypher.stored.records import decode_title, record_keys, texts, title_records
from ...ontology.records import TitleRecord
from ...workers.pool import Workers
from ..rdf.serialisations import n_triples
from ..rdf.title import describe_title, person_statements
from ..web.uris import Uris


class _Page(NamedTuple):
    """Some title records as stored, with what a worker process cannot look up."""

    uris: Uris
    titles: list[tuple[str, list[TitlePerson]]]


def title_triples(graph: Graph, uris: Uris, workers: Workers, keys: Sequence[str] | None = None) -> Iterator[bytes]:
    """The N-Triples of the live ones among these title records, or else of all."""
    batches = ([row[0] for row in rows] for rows in record_keys(graph, "title")) if keys is None else [keys]
    return workers.map(_write, (page for batch in batches for page in _pages(graph, uris, batch)))


def person_triples(graph: Graph, uris: Uris, numbers: Iterable[int], skipped: Collection[str]) -> Iterator[bytes]:
    """The N-Triples that lead from live title records, other than the `skipped`, to these clusters."""
    members = [key for page in batched(numbers, PAGE) for each in clusters(graph, page).values() for key in each.keys]
    by_title = _by_title(titles_of_authorities(graph, members))
    for page in batched((key for key in by_title if key not in skipped), PAGE):
        resources = [(uris.title(key), person_statements(by_title[key], uris)) for key in title_records(graph, page)]
        yield n_triples(resources, uris.base)


def _pages(graph: Graph, uris: Uris, batch: Sequence[str]) -> Iterator[_Page]:
    # The embedded engine scans all relationships for each query about many titles, so ask once for the whole batch.
    by_title = _by_title(persons_of_titles(graph, batch))
    for page in batched(batch, PAGE):
        stored = sorted(texts(graph, "title_facts", page).items())
        yield _Page(uris, [(text, by_title.get(key, [])) for key, text in stored])


def _by_title(persons: Iterable[TitlePerson]) -> dict[str, list[TitlePerson]]:
    found: dict[str, list[TitlePerson]] = defaultdict(list)
    for each in persons:
        found[each.title].append(each)
    return found


def _write(page: _Page) -> bytes:
    records = ((decode_title(text), persons) for text, persons in page.titles)
    resources = [
        describe_title(record, persons, page.uris)
        for record, persons in records
        if isinstance(record, TitleRecord) and not record.name_title
    ]
    return n_triples(resources, page.uris.base)

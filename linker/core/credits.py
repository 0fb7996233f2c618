"""Which title records name which authorities."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache

from ...cypher.graph import Graph
from ...cypher.stored.records import decode_authority, title_records
from ...cypher.stored.viaf_links import authority_texts
from ...cypher.tables import Row
from ...ontology.enhanced import EnhancedAuthority
from ...ontology.records import Authority, source_of
from ...ontology.references import is_heading
from ...ontology.sources import Sources
from .citations import Citations
from .enhancement import enhance

Credits = dict[str, dict[str, tuple[int, ...]]]  # authority, title record, positions of the mentions


def credits_of(graph: Graph, sources: Sources, citations: Citations, keys: Iterable[str]) -> Credits:
    """Find the titles that cite these authorities by the libraries' own links. `citations` must know the keys."""
    wanted = set(keys)
    references = {reference for known in citations.references_of.values() for reference in known}
    meant = {reference: key for reference in references if (key := citations.resolve(reference)) and key in wanted}
    return _credited(sources, ((meant[row[0]], *row) for row in graph.each("reference_mentions", list(meant))))


def undisputed_credits(graph: Graph, sources: Sources, keys: Sequence[str]) -> Credits:
    """A quicker `credits_of`, for live authorities that share no reference with another record."""
    return _credited(sources, graph.each("authority_mentions", keys))


def _credited(sources: Sources, mentions: Iterable[Row]) -> Credits:
    """A bare heading counts only where a source keeps its headings unique."""

    @cache
    def has_unique_headings(code: str) -> bool:
        return sources.get(code).unique_headings

    found: Credits = defaultdict(dict)
    for authority, reference, title, position, name_title in mentions:
        if name_title or not is_heading(reference) or has_unique_headings(source_of(reference)):
            titles = found[authority]
            if position not in (known := titles.get(title, ())):
                titles[title] = (*known, position)
    return found


def enhanced_now(graph: Graph, sources: Sources, key: str) -> EnhancedAuthority | None:
    """Enhance one authority with all titles that are loaded, whether or not `link` has seen them."""
    authority = next(map(decode_authority, authority_texts(graph, [key]).values()), None)
    if not isinstance(authority, Authority):
        return None
    credited = credits_of(graph, sources, Citations(graph, records=[key]), [key]).get(key, {})
    titles = title_records(graph, credited)
    return enhance(authority, ((record, sorted(credited[title])) for title, record in titles.items()))

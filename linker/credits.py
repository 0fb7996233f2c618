"""Which title records name which authorities."""

from collections import defaultdict
from collections.abc import Iterable

from ..cypher.graph import Graph
from ..cypher.records import authorities, title_records
from ..ontology.enhanced import EnhancedAuthority
from ..ontology.handles import is_heading
from ..ontology.records import Authority, source_of
from ..ontology.sources import Sources
from .citations import Citations
from .enhancing import enhance

Credits = dict[str, dict[str, tuple[int, ...]]]  # authority, title record, positions of the mentions


def credits_of(graph: Graph, sources: Sources, citations: Citations, keys: Iterable[str]) -> Credits:
    """By the libraries' own links. A bare heading counts only where a source keeps its headings unique."""
    wanted = set(keys)
    handles = {handle for known in citations.handles_of.values() for handle in known}
    unique = {code: sources.get(code).unique_headings for code in set(map(source_of, handles))}
    meant = {handle: key for handle in handles if (key := citations.resolve(handle)) and key in wanted}
    found: Credits = defaultdict(dict)
    for handle, title, position, name_title in graph.each("handle_mentions", list(meant)):
        if name_title or not is_heading(handle) or unique[source_of(handle)]:
            titles = found[meant[handle]]
            if position not in (known := titles.get(title, ())):
                titles[title] = (*known, position)
    return found


def enhanced_now(graph: Graph, sources: Sources, key: str) -> EnhancedAuthority | None:
    """A record enhanced with all that is loaded, whether or not `link` has seen it."""
    authority = authorities(graph, [key]).get(key)
    if not isinstance(authority, Authority):
        return None
    credited = credits_of(graph, sources, Citations(graph, records=[key]), [key]).get(key, {})
    titles = title_records(graph, credited)
    return enhance(authority, ((record, sorted(credited[title])) for title, record in titles.items()))

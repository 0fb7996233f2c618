"""When records joined and left clusters, and why."""

from ...cypher.graph import Graph
from ...cypher.stored.clusters import cluster, placements
from ...ontology.clusters import Move
from ...ontology.errors import NotFoundError
from ...ontology.sources import Sources
from ..core.lookup import current_key, spellings

Entry = tuple[int, Move]  # the cluster, and what happened there


def history(graph: Graph, sources: Sources, subject: str) -> list[Entry]:
    """List the joins and departures of a cluster (given by its id) or of a record, oldest first."""
    if subject.isascii() and subject.isdecimal():
        if len(subject) > 22 or (found := cluster(graph, int(subject))) is None:
            raise NotFoundError(f"There is no cluster {subject}. `onomast export members` lists the ids.")
        return [(found.id, move) for move in found.history]
    placed = placements(graph, spellings(sources, subject)) or placements(graph, [current_key(graph, sources, subject)])
    if not placed:
        raise NotFoundError(f"{subject} has not been in a cluster yet. Run `onomast link`.")
    key, number = next(iter(placed.items()))
    # Each arrival names the cluster before it, so the trail is walked backwards.
    entries: list[Entry] = []
    unread: dict[int, list[Move]] = {}
    while True:
        if number not in unread:
            found = cluster(graph, number)
            unread[number] = [move for move in found.history if move.record == key] if found else []
        if not unread[number]:
            return entries[::-1]
        move = unread[number].pop()
        entries.append((number, move))
        if move.action == "joined" and move.other:
            number = move.other

"""The entries of a cluster's history: which records joined or left it, and why."""

from collections.abc import Mapping, Sequence

from msgspec.structs import replace

from ...ontology.clusters import Cluster, Move
from ...ontology.links import Link, Verdict
from .affected_records import AffectedRecords
from .verdicts import Verdicts


class Moves:
    def __init__(
        self,
        time: str,
        affected: AffectedRecords,
        cluster_of: Mapping[str, int],
        verdicts: Verdicts,
        *,
        repair: bool = False,
    ) -> None:
        self._repair = repair
        self._time = time
        self._affected = affected
        self._cluster_of = cluster_of
        self._ended = affected.ended
        self._verdicts = verdicts

    def of(self, old: Cluster, group: Sequence[str], links: Sequence[Link]) -> tuple[Move, ...]:
        """List the departures and arrivals that turn the cluster `old` into `group`, each with its reason."""
        before = old.keys
        left = [self._left(key, old) for key in before if key not in group]
        joined = [self._joined(key, old.id, links) for key in group if key not in before]
        if self._repair:
            return tuple(replace(move, reason="an id that had gone astray was put back") for move in left + joined)
        if old.history and not before:
            joined = [replace(move, reason=f"{move.reason}; the id has returned") for move in joined]
        return (*left, *joined)

    def _joined(self, key: str, number: int, links: Sequence[Link]) -> Move:
        placement = self._affected.placements.get(key)
        origin = placement.cluster if placement and placement.cluster != number else None
        holding = [link for link in _holding(key, links) if link.verdict is not Verdict.REFUSED]
        if holding:
            best = max(holding, key=lambda link: (link.method == "decision", link.score))
            reason = f"linked to {_other(key, best)} by {_grounds(best)}"
        elif placement is None:
            reason = "a new record"
        elif key in self._affected.old_clusters[placement.cluster].members:
            reason = f"split from cluster {placement.cluster}"
        else:
            reason = "the record is live again"
        return Move(self._time, key, "joined", reason, origin)

    def _left(self, key: str, old: Cluster) -> Move:
        target = self._cluster_of.get(key)
        broken = tuple(
            link
            for link in _holding(key, old.links)
            if target is None or self._cluster_of.get(_other(key, link)) != target
        )
        if target is None:
            successor = self._ended.get(key)
            reason = f"its library merged it into {successor}" if successor else "its library deleted it"
            target = self._cluster_of.get(successor or "")
        elif broken:
            other = _other(key, broken[0])
            links = self._verdicts.links([key], every=True).get(key, ())
            now = [link for link in links if _other(key, link) == other]
            why = "that record is gone" if other in self._ended else "the records no longer match"
            why = "the decision no longer stands" if broken[0].method == "decision" else why
            reason = f"the link to {other} broke: {now[0].reason if now and now[0].reason else why}"
        else:
            reason = f"its records went to cluster {target}"
        return Move(self._time, key, "left", reason, None if target == old.id else target, broken)


def _holding(key: str, links: Sequence[Link]) -> list[Link]:
    return [link for link in links if link.joined and key in (link.left, link.right)]


def _other(key: str, link: Link) -> str:
    return link.right if link.left == key else link.left


def _grounds(link: Link) -> str:
    if link.method == "decision":
        return link.reason
    agreeing = sorted((line for line in link.evidence if line.weight > 0 and line.left), key=lambda line: -line.weight)
    kinds = ", ".join(list(dict.fromkeys(line.kind for line in agreeing))[:4]) or "name"
    return kinds + (" (probable)" if link.verdict is Verdict.PROBABLE else "")

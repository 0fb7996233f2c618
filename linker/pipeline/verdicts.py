"""Turning the profile's rulings and the cataloguers' decisions into the links that are published, with evidence."""

from collections.abc import Iterable, Mapping

import msgspec

from ...cypher.stored.records import texts
from ...ontology.links import Decision, Evidence, Finding, Link, Verdict
from ..core.profile import Ruling
from ..core.run import Run, profile_for
from .affected_records import AffectedRecords
from .candidates import Pair
from .comparisons import pair_key, score_of
from .rounds import RoundsResult

# A common name has hundreds of near matches. A record keeps its best; decisions and its cluster's links all stay.
MOST_NEAR_MATCHES = 25

_decode_evidence = msgspec.json.Decoder(tuple[Evidence, ...]).decode


class Verdicts:
    def __init__(
        self, run: Run, affected: AffectedRecords, settlement: RoundsResult, cluster_of: Mapping[str, int]
    ) -> None:
        self._run = run
        self._affected = affected
        self._cluster_of = cluster_of
        self._profile = profile_for(run.options)
        self._rulings = {(r.left, r.right): r for component in settlement.components for r in component.outcome.rulings}

    def links(self, keys: Iterable[str], *, every: bool = False) -> dict[str, list[Link]]:
        """Return the undated links of each record that has any.

        With `every`, include refused pairs that are not published.
        """
        affected = self._affected
        tied = (key for key in keys if key in affected.candidates or key in affected.decisions)
        rulings = {key: self._rulings_on(key, every) for key in tied}
        stored = texts(self._run.graph, "pair", (pair_key(*pair) for own in rulings.values() for pair in own))
        made = {pair: ruling for own in rulings.values() for pair, ruling in own.items()}
        machine = {pair: self._link(ruling, stored[pair_key(*pair)]) for pair, ruling in made.items()}
        found: dict[str, list[Link]] = {}
        for key, own in rulings.items():
            links = {pair: machine[pair] for pair in own}
            for decision in self._affected.decisions.get(key, ()):
                pair = decision.left, decision.right
                links[pair] = self._decided(decision, links.get(pair))
            found[key] = list(links.values())
        return found

    def _joined(self, left: str, right: str) -> bool:
        return self._cluster_of.get(left) == self._cluster_of.get(right)

    def _rulings_on(self, key: str, every: bool) -> dict[Pair, Ruling]:
        decided = {(each.left, each.right) for each in self._affected.decisions.get(key, ())}
        kept: dict[Pair, Ruling] = {}
        near: list[tuple[bool, float, Pair, Ruling]] = []
        for each in self._affected.candidates.get(key, ()):
            pair = each.left, each.right
            if each.conflict:
                # A conflict gives the same ruling whether or not the two are in one component.
                ruling = Ruling(*pair, Verdict.REFUSED, each.conflict, finding=each.finding)
            elif (ruling := self._rulings.get(pair)) is None:
                continue
            if every or pair in decided or self._joined(*pair):
                kept[pair] = ruling
            elif ruling.near:
                idle = ruling.verdict is Verdict.REFUSED and ruling.finding is Finding.NONE
                near.append((idle, -each.score, pair, ruling))
        return kept | {pair: ruling for _, _, pair, ruling in sorted(near)[:MOST_NEAR_MATCHES]}

    def _link(self, ruling: Ruling, stored: str) -> Link:
        evidence = _decode_evidence(stored) + ruling.context
        score = score_of(evidence)
        probability = self._profile.probability(score) if ruling.probability is None else ruling.probability
        return Link(
            ruling.left,
            ruling.right,
            ruling.verdict,
            score,
            self._run.options.profile,
            evidence,
            probability,
            ruling.reason,
            ruling.finding,
            self._joined(ruling.left, ruling.right),
        )

    def _decided(self, decision: Decision, machine: Link | None) -> Link:
        """Make the link for a decision. It still shows the machine's score and evidence, if there are any."""
        joined = self._joined(decision.left, decision.right)
        reason = f"decision {decision.number}: {decision.ruling}" + (f", by {decision.who}" if decision.who else "")
        reason += f" ({decision.why})" if decision.why else ""
        if joined != (decision.ruling == "same"):
            reason += "; since records were merged, a later decision contradicts it"
        return Link(
            decision.left,
            decision.right,
            Verdict.CONFIRMED if joined else Verdict.REFUSED,
            machine.score if machine else 0.0,
            "decision",
            machine.evidence if machine else (),
            reason=reason,
            joined=joined,
            date=decision.time,
        )

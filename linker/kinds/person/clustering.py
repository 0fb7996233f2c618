"""From comparisons to verdicts: weigh each pair against its rivals, then join the best first."""

import math
from collections import defaultdict

from ....ontology.links import Finding, Verdict
from ....ontology.records import source_of
from ...core.grouping import Grouping
from ...core.profile import Candidate, Component, Outcome, Ruling
from .comparison import conflict_between
from .identities import other_identity
from .name_evidence import heading_closeness, headings_differ
from .person import Names
from .weights import Observation, Weights, probability, total

Pair = tuple[str, str]
MOST_RIVALS = 25  # of one record, the strongest
ROUNDS = 3
# A rival with such log-odds is no mere namesake but perhaps a duplicate, and takes a wider margin to beat.
CERTAIN = 6
NEAR = 0.05  # a refusal of a pair less likely than this is not published
LIKELY_DUPLICATE = 0.5


def _pair(one: str, other: str) -> Pair:
    return (one, other) if one < other else (other, one)


class Settlement:
    def __init__(self, component: Component, weights: Weights, *, accept_probable: bool) -> None:
        self._component = component
        self._weights = weights
        self._parsed: dict[str, Names] = {}
        self._conflicts = {(each.left, each.right): each.conflict for each in component.candidates}
        self._grouping = Grouping(component, self._conflict)
        self._candidates = {(each.left, each.right): each for each in component.candidates}
        self._displaced: dict[Pair, str] = {}
        self._ambiguous: set[Pair] = set()
        self.outrivalled: set[Pair] = set()
        self._confirmed: set[Pair] = set()
        self._sources = {key: source_of(key) for key in component.records}
        self.context: dict[Pair, list[Observation]] = {pair: [] for pair in self._candidates}
        self._scores = {pair: each.score for pair, each in self._candidates.items()}
        for pair in component.linked_coauthors.keys() & self._candidates.keys():
            self._set_context(pair, self._linked_coauthors(pair))
        self._open = [pair for pair in sorted(self._candidates) if self._is_open(pair)]
        self._partners = self._by_record()
        if len(self._open) > 1:
            self._prefer_headings()
            self._weigh_rivals()
        self._join_confirmed()
        if accept_probable:
            likeliest = [pair for pair in self._open if self._reaches(pair, "accepted")]
            self._grouping.join_all((self._scores[pair], *pair) for pair in likeliest)

    def _names(self, key: str) -> Names:
        if key not in self._parsed:
            self._parsed[key] = Names(self._component.records[key])
        return self._parsed[key]

    def _conflict(self, left: str, right: str) -> str:
        if (left, right) not in self._conflicts:
            self._conflicts[left, right] = conflict_between(self._names(left), self._names(right))
        return self._conflicts[left, right]

    def _set_context(self, pair: Pair, context: list[Observation]) -> None:
        self.context[pair] = context
        self._scores[pair] = self._candidates[pair].score + total(context, self._weights)

    def _reaches(self, pair: Pair, threshold: str) -> bool:
        return probability(self._scores[pair]) >= self._weights[f"thresholds.{threshold}"]

    def _corroborated(self, pair: Pair) -> bool:
        return self._candidates[pair].corroborated or any(each.corroborates for each in self.context[pair])

    def _is_open(self, pair: Pair) -> bool:
        if self._candidates[pair].conflict or self._sources[pair[0]] == self._sources[pair[1]]:
            return False
        return self._grouping.obstacle(*pair) is None

    def _by_record(self) -> dict[str, list[str]]:
        """The records that each may still be linked to, the strongest first."""
        partners: dict[str, list[str]] = defaultdict(list)
        for left, right in sorted(self._open, key=lambda pair: -self._scores[pair]):
            partners[left].append(right)
            partners[right].append(left)
        return partners

    def _rivals(self, record: str, partner: str) -> list[str]:
        others = self._partners[record][:MOST_RIVALS]
        return [each for each in others if each != partner and self._exclusive(each, partner)]

    def _prefer_headings(self) -> None:
        """A record joins the identity of its heading, even if one of its variants leads to a better score."""
        ready = {pair for pair in self._open if self._is_ready(pair)}
        contested = {key for pair in ready for key in pair if len(self._partners[key]) > 1}
        claims = {
            record: [each for each in self._partners[record][:MOST_RIVALS] if _pair(record, each) in ready]
            for record in contested
        }
        for pair in self._open:
            for record, partner in pair, pair[::-1]:
                for rival in (each for each in claims.get(record, ()) if each != partner):
                    if self._exclusive(rival, partner) and self._has_heading(record, rival, partner):
                        self._displaced.setdefault(pair, f"{record} has the heading of {rival}")
        if self._displaced:
            self._open = [pair for pair in self._open if pair not in self._displaced]
            self._partners = self._by_record()

    def _has_heading(self, record: str, rival: str, partner: str) -> bool:
        """That of the rival rather than the partner's."""
        own, theirs, other = map(self._names, (record, rival, partner))
        if other_identity(theirs, other) and heading_closeness(own, theirs) > heading_closeness(own, other) > 0:
            return True
        return headings_differ(own, other) and not headings_differ(own, theirs)

    def _is_ready(self, pair: Pair) -> bool:
        return self._reaches(pair, "confirmed") and self._corroborated(pair)

    def _linked_coauthors(self, pair: Pair) -> list[Observation]:
        if not (linked := sorted(self._component.linked_coauthors.get(pair, ()))):
            return []
        left, right = ("; ".join(names[side] for names in linked[:3]) for side in (0, 1))
        amounts = (("context.linked_coauthors", math.log2(1 + min(len(linked), 7))),)
        return [Observation("linked co-author", amounts, left, right, "already linked as one person", True)]

    def _exclusive(self, one: str, other: str) -> bool:
        if self._sources[one] == self._sources[other]:
            return not self._grouping.together(one, other)
        return bool(self._conflict(*_pair(one, other)))

    def _weigh_rivals(self) -> None:
        """A record is at most one of several that exclude each other, so their odds compete.

        A rival that has a better match of its own hardly competes; a few rounds pass that knowledge along.
        """
        odds = {pair: math.exp(min(self._scores[pair], 50)) for pair in self._open}
        rivals = {
            (record, partner): self._rivals(record, partner)
            for record, partners in self._partners.items()
            for partner in partners
        }
        pull = dict.fromkeys(rivals, 0.0)  # how strongly the rivals draw a record away from a partner
        for _ in range(ROUNDS):
            draw = {
                record: {each: odds[_pair(record, each)] / (1 + pull[each, record]) for each in partners[:MOST_RIVALS]}
                for record, partners in self._partners.items()
            }
            pull = {ends: sum(map(draw[ends[0]].__getitem__, others)) for ends, others in rivals.items()}
        for pair in self._open:
            left, right = pair
            if count := len(rivals[left, right]) + len(rivals[right, left]):
                strength = math.log1p(pull[left, right]) + math.log1p(pull[right, left])
                if strength > CERTAIN:
                    strength += (strength - CERTAIN) / 2
                    self.outrivalled.add(pair)
                amounts = ("context.rival_odds", strength), ("context.rivals", math.log1p(count))
                ours, theirs = ("; ".join(each[:3]) for each in (rivals[right, left], rivals[left, right]))
                was_likely = self._reaches(pair, "accepted")
                note = f"{count} other record{'s' * (count > 1)} could be the match instead"
                self._set_context(pair, [*self.context[pair], Observation("rivals", amounts, ours, theirs, note)])
                if was_likely and strength > math.log(2) and not self._reaches(pair, "confirmed"):
                    self._ambiguous.add(pair)

    def _join_confirmed(self) -> None:
        waiting = self._open
        while True:
            ready = {pair for pair in waiting if self._is_ready(pair)}
            if not ready and waiting is not self._open:
                return
            self._grouping.join_all((self._scores[pair], *pair) for pair in ready)
            self._confirmed |= ready
            waiting = [pair for pair in waiting if pair not in ready and not self._grouping.together(*pair)]
            for pair in waiting:
                # Groups only grow, so support that a pair once had does not go.
                if support := self._support(pair):
                    self._set_context(pair, [each for each in self.context[pair] if each.kind != "cluster"] + support)

    def _support(self, pair: Pair) -> list[Observation]:
        """The other records of each one's cluster that resemble the other."""
        if len(self._grouping.members(pair[0])) == len(self._grouping.members(pair[1])) == 1:
            return []
        sides = [
            [
                member
                for member in self._grouping.members(record)
                if member != record
                and member in self._partners[other]
                and self._candidates[_pair(member, other)].score > 0
            ]
            for record, other in (pair, pair[::-1])
        ]
        if not (count := len(sides[0]) + len(sides[1])):
            return []
        amounts = (("context.cluster", math.log2(1 + count)),)
        return [Observation("cluster", amounts, "; ".join(sides[0]), "; ".join(sides[1]), "linked records agree too")]

    def outcome(self) -> Outcome:
        rulings = tuple(map(self._ruling, self._component.candidates))
        return Outcome(self._grouping.groups(), rulings, self._grouping.links())

    def _ruling(self, candidate: Candidate) -> Ruling:
        pair = candidate.left, candidate.right
        likelihood = probability(self._scores[pair])
        verdict, reason, finding = self._verdict(pair, candidate, likelihood)
        otherwise = self._scores[pair] - (self._weights["conflict.any"] if candidate.conflict else 0)
        near = verdict is not Verdict.REFUSED or bool(finding) or probability(otherwise) >= NEAR
        context = tuple([line for each in self.context[pair] if (line := each.weighed(self._weights)).weight])
        return Ruling(*pair, verdict, reason, context, likelihood, finding, near)

    def _verdict(self, pair: Pair, candidate: Candidate, likelihood: float) -> tuple[Verdict, str, Finding]:
        finding = candidate.finding
        if candidate.conflict:
            return Verdict.REFUSED, candidate.conflict, finding
        if source_of(pair[0]) == source_of(pair[1]):
            if self._corroborated(pair) and likelihood >= LIKELY_DUPLICATE:
                return Verdict.REFUSED, "two records of one file, likely duplicates", Finding.DUPLICATE
            return Verdict.REFUSED, "two records of one file", Finding.NONE
        if self._grouping.together(*pair):
            if pair in self._confirmed:
                return Verdict.CONFIRMED, "the names agree, and so does other evidence", finding
            if not self._reaches(pair, "accepted"):
                return Verdict.PROBABLE, "joined through other links; too little evidence of its own", finding
        if pair in self._displaced and not self._grouping.together(*pair):
            return Verdict.REFUSED, self._displaced[pair], finding
        likely = likelihood >= self._weights["thresholds.probable"]
        if (likely or pair in self._ambiguous) and (obstacle := self._grouping.obstacle(*pair)):
            return Verdict.REFUSED, obstacle.reason, obstacle.finding or finding or Finding.AMBIGUOUS
        if pair in self._ambiguous:
            return Verdict.PROBABLE, "another record fits about as well", Finding.AMBIGUOUS
        if not likely:
            return Verdict.REFUSED, "too little evidence", finding
        if self._corroborated(pair):
            return Verdict.PROBABLE, "the score falls just short", finding
        return Verdict.PROBABLE, "only the name speaks for it", finding

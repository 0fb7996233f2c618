"""Settle a batch of contests. This is the part of settling that runs in the workers."""

from dataclasses import dataclass

import msgspec

from ..ontology.links import Decision
from ..ontology.records import Authority
from ..ontology.value import Value
from .candidates import Pair
from .profile import Candidate, Contest, LinkOptions, Outcome
from .run import profile_for

# For a candidate: the headings of its co-authors that are one person by the links made so far.
Support = dict[Pair, list[tuple[str, str]]]


class Contestant(Value, frozen=True):
    """As much of an enhanced record as settling needs."""

    authority: Authority


decode_contestant = msgspec.json.Decoder(Contestant).decode


class Entry(Value, frozen=True):
    keys: tuple[str, ...]
    candidates: list[Candidate]
    decisions: list[Decision]
    support: Support
    watched: set[Pair]  # their rulings are wanted however far off they are


@dataclass(frozen=True)
class Heat:
    entries: list[Entry]
    records: dict[str, bytes]  # enhanced, as JSON
    options: LinkOptions


def settle_heat(heat: Heat) -> list[Outcome]:
    """Each contest's outcome, without the rulings that nobody will see."""
    profile = profile_for(heat.options)
    records = {key: decode_contestant(text) for key, text in heat.records.items()}
    outcomes: list[Outcome] = []
    for entry in heat.entries:
        authorities = {key: records[key].authority for key in entry.keys}
        outcome = profile.settle(Contest(authorities, entry.candidates, entry.decisions, entry.support))
        first = {key: group[0] for group in outcome.groups for key in group}
        wanted = (
            each
            for each in outcome.rulings
            if each.near or first[each.left] == first[each.right] or (each.left, each.right) in entry.watched
        )
        outcomes.append(Outcome(outcome.groups, tuple(wanted)))
    return outcomes

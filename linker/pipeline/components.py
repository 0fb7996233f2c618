"""Clustering a batch of components in a worker. A component is a set of records that candidate pairs connect."""

from dataclasses import dataclass, replace

import msgspec

from ...ontology.links import Decision, Verdict
from ...ontology.records import Authority
from ...ontology.value import Value
from ..core.profile import Candidate, Component, LinkOptions, Outcome, Profile
from ..core.run import profile_for
from .candidates import Pair

# For a candidate: the headings of its co-authors that are one person by the links made so far.
Support = dict[Pair, list[tuple[str, str]]]
# Each `same` decision costs its component another clustering, so only the latest few get a step each.
_MOST_STEPS = 8


class _AuthorityOnly(Value, frozen=True):
    """The part of an enhanced record that clustering needs. Decoding skips the rest."""

    authority: Authority


_decode_authority = msgspec.json.Decoder(_AuthorityOnly).decode


class ComponentInput(Value, frozen=True):
    """One component as it is sent to a worker, with keys in place of its records."""

    keys: tuple[str, ...]
    candidates: list[Candidate]
    decisions: list[Decision]
    support: Support
    watched: set[Pair]  # pairs whose rulings are returned even if they are no near match


@dataclass(frozen=True)
class ComponentBatch:
    entries: list[ComponentInput]
    records: dict[str, bytes]  # enhanced, as JSON
    options: LinkOptions


def settle_batch(batch: ComponentBatch) -> list[Outcome]:
    """Cluster each component of the batch. Rulings that will not be published are left out."""
    profile = profile_for(batch.options)
    records = {key: _decode_authority(text) for key, text in batch.records.items()}
    outcomes: list[Outcome] = []
    for entry in batch.entries:
        authorities = {key: records[key].authority for key in entry.keys}
        outcome = settle_component(profile, Component(authorities, entry.candidates, entry.decisions, entry.support))
        first = {key: group[0] for group in outcome.groups for key in group}
        wanted = (
            each
            for each in outcome.rulings
            if each.near or first[each.left] == first[each.right] or (each.left, each.right) in entry.watched
        )
        outcomes.append(Outcome(outcome.groups, tuple(wanted)))
    return outcomes


def settle_component(profile: Profile, component: Component) -> Outcome:
    """Cluster without the `same` decisions, then add them in the order in which they were made.

    Each step keeps the links of the one before, unless they now conflict. If the decisions came first, joining a
    duplicate to a cluster would push out the record of the same file that is in it already.
    """
    same = sorted((each for each in component.decisions if each.ruling == "same"), key=lambda each: each.number)
    if not same:
        return profile.settle(component)
    different = [each for each in component.decisions if each.ruling != "same"]
    outcome = profile.settle(replace(component, decisions=different))
    for count in range(1, len(same) + 1)[-_MOST_STEPS:]:
        confirmed = {(each.left, each.right): each for each in outcome.rulings if each.verdict is Verdict.CONFIRMED}
        outcome = profile.settle(replace(component, decisions=[*different, *same[:count]], kept=outcome.links))
        # A kept link is not judged against its cluster again, so it keeps the ruling that it was made by.
        kept = {pair: confirmed[pair] for pair in outcome.links if pair in confirmed}
        rulings = (
            each if each.verdict is Verdict.CONFIRMED else kept.get((each.left, each.right), each)
            for each in outcome.rulings
        )
        outcome = Outcome(outcome.groups, tuple(rulings), outcome.links)
    return outcome

"""The fourth step: decide which authority each unlinked name field means.

The first method that applies decides: a cataloguer's decision, the field's ORCID or ISNI, another record of the same
work, or else the weighted evidence for each candidate.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from ...ontology.links import Evidence
from ...ontology.records import Name, source_of
from ...ontology.title_links import CandidateAuthority, Status, TitleLink
from ..kinds.person.weights import Weights
from .blocks import Block, TitleTask
from .namesakes import DecodedTask, Namesakes, PersonMatch, UnlinkedField
from .persons import preferred_record
from .profiles import TitleProfile
from .proposed_names import proposals
from .stored_numbers import NumberedField, NumberOwnership
from .weights import TitleObservation, fixed_line, probability, shipped_weights

MOST_CANDIDATES = 5
_ORDINARY_NAME = 2.0  # a name up to e² times as common as most needs no more support than a rare one
_SHARED = "the authority is shared by several persons"

NumbersByField = dict[tuple[str, int], list[tuple[NumberOwnership, NumberedField]]]


class FieldVerdict(NamedTuple):
    link: TitleLink
    person: TitleProfile | None = None  # only for a confirmed link
    weighed: bool = False  # it rests on weighted evidence, so it may change when the candidates gain titles


def judge_task(task: TitleTask, weights_for: Callable[[str], Weights] = lambda _: shipped_weights()) -> list[TitleLink]:
    """The results for the unlinked name fields of the task's source, and the names proposed for its records.

    `weights_for` gives the weights for a name key, so that a cross-validation can judge each name with weights that
    were not fitted on it.
    """
    decoded = DecodedTask(task)
    numbers_by_field: NumbersByField = defaultdict(list)
    for _, ownership in sorted(task.ownerships.items()):
        for numbered_field in ownership.holdings:
            numbers_by_field[numbered_field.title, numbered_field.position].append((ownership, numbered_field))
    links = (link for block in task.blocks for link in _judge(decoded, block, numbers_by_field, weights_for(block.key)))
    return [replace(link, date=task.time) for link in links if source_of(link.title) == task.source]


def _judge(
    decoded: DecodedTask, block: Block, numbers_by_field: NumbersByField, weights: Weights
) -> Iterator[TitleLink]:
    namesakes = Namesakes(decoded, block, weights)
    verdicts = [
        _by_decision(decoded, field)
        or _by_number(namesakes, field, numbers_by_field.get(field[:2], ()))
        or _by_name(namesakes, field)
        for field in namesakes.unlinked
    ]
    # Section 6.1: titles confirmed in the first pass become evidence in a second pass for the fields still in doubt.
    # Confirmed fields are not judged again, so no link is evidence for itself.
    confirmed = [
        (field, verdict.person) for field, verdict in zip(namesakes.unlinked, verdicts, strict=True) if verdict.person
    ]
    for field, person in confirmed:
        namesakes.add_machine_link(field, person)
    for field, verdict in zip(namesakes.unlinked, verdicts, strict=True):
        yield (_by_name(namesakes, field) if confirmed and verdict.weighed else verdict).link
    yield from proposals(namesakes, {field[:2]: person for field, person in confirmed})


def _link(field: UnlinkedField, status: Status) -> TitleLink:
    return TitleLink(field.title, field.position, field.mention.name, status)


def _by_decision(decoded: DecodedTask, field: UnlinkedField) -> FieldVerdict | None:
    """A placeholder for a field that a cataloguer has decided.

    results.py overrides it with the decision, so users see it only after the decision is undone and before the next
    run.
    """
    chosen, _ = decoded.ruling(field.title, field.position)
    if chosen is None:
        return None
    candidates = (CandidateAuthority(chosen),) if chosen else ()
    reason = "the decision on it was undone"
    return FieldVerdict(replace(_link(field, Status.REVIEW), method="decision", candidates=candidates, reason=reason))


def _by_number(
    namesakes: Namesakes, field: UnlinkedField, held: Sequence[tuple[NumberOwnership, NumberedField]]
) -> FieldVerdict | None:
    """Link the field to the owner of its ORCID or ISNI. An objection, or several owners, sends it to review."""
    preferred = namesakes.decoded.task.preferred
    owners: dict[str, CandidateAuthority] = {}
    for ownership, numbered_field in held:
        for records in ownership.owners:
            headings = {each.authority: each.heading for each in records}
            key = preferred_record(headings, preferred)
            if field.excluded.isdisjoint(headings):
                lines = _number_lines(ownership, numbered_field, headings[key])
                owners.setdefault(
                    key, CandidateAuthority(key, headings[key], probability(sum(e.weight for e in lines)), lines)
                )
    if not owners:
        return None
    method = "ORCID data" if all(ownership.inferred or each.claimed for ownership, each in held) else "standard number"
    objection = next((each.objection for _, each in held if each.objection), "")
    if objection or len(owners) > 1:
        reason = objection or "its numbers belong to different authorities"
        candidates = tuple(replace(each, score=round(0.5 / len(owners), 4)) for each in owners.values())
        link = replace(_link(field, Status.REVIEW), method=method, score=candidates[0].score, reason=reason)
        return FieldVerdict(replace(link, candidates=candidates[:MOST_CANDIDATES]))
    (owner,) = owners.values()
    link = replace(_link(field, Status.LINKED), authority=owner.authority, method=method, score=owner.score)
    person = next((each for each in namesakes.persons if owner.authority in each.keys), None)
    return FieldVerdict(replace(link, evidence=owner.evidence), person)


def _number_lines(ownership: NumberOwnership, numbered_field: NumberedField, heading: str) -> tuple[Evidence, ...]:
    """The evidence for a link by number. Each line depends on the others, so only the weakest keeps its weight."""
    scheme, _, value = ownership.key.partition(":")
    note = "the title is claimed in this ORCID record" if numbered_field.claimed else ""
    lines = [
        fixed_line(
            "claimed work" if numbered_field.claimed else "standard number", f"{scheme.upper()} {value}", heading, note
        )
    ]
    if ownership.inferred:
        lines += (line for each in ownership.found[:1] for line in each.evidence)
    weakest = min(lines, key=lambda line: line.weight)
    return tuple(line if line is weakest else replace(line, weight=0.0) for line in lines)


def _by_name(namesakes: Namesakes, field: UnlinkedField) -> FieldVerdict:
    matches, crowd = namesakes.matches(field)
    possible = [match for match in matches if not match.objection]
    if possible:
        return by_work(field, possible) or _by_weight(namesakes, field, possible, crowd)
    if crowd:
        reason = "the name has many authorities, and nothing points to one"
        return FieldVerdict(replace(_link(field, Status.REFUSED), reason=reason), weighed=True)
    known = [match for match in matches if match.person.records][:MOST_CANDIDATES]
    if not known:
        return FieldVerdict(_link(field, Status.UNMATCHED))
    candidates = tuple(
        CandidateAuthority(
            each.person.key, each.person.heading, evidence=(Evidence("conflict", 0.0, note=each.objection),)
        )
        for each in known
    )
    return FieldVerdict(replace(_link(field, Status.REFUSED), candidates=candidates, reason=known[0].objection))


def by_work(field: UnlinkedField, matches: Sequence[PersonMatch]) -> FieldVerdict | None:
    """Link the field to the person who is linked in another record of the same work, or whose record lists the work.

    None if there is no such person. If there are several, the field goes to review.
    """
    found: list[tuple[TitleProfile, Evidence]] = []
    keys = field.work_keys
    for person, closeness, observations, _ in matches:
        name = field.mention.name
        if closeness < 1 and Name(name.surname, name.forenames) not in person.usage:
            continue
        if field.mention.entry == "subject":
            sibling = person.works_about.get(field.work) or person.works.get(field.work)
        else:
            sibling = next(filter(None, map(person.works.get, keys)), None) or person.works_about.get(field.work)
        if sibling or (field.mention.entry != "subject" and not person.listed.isdisjoint(keys)):
            note = f"{sibling} is the same work, and has the link" if sibling else "the authority record lists it"
            line = fixed_line(
                "work" if sibling else "listed work", field.features.title.text, observations[0].right, note
            )
            found.append((person, line))
    candidates = tuple(
        CandidateAuthority(each.key, each.heading, round(1 / len(found), 4), (line,)) for each, line in found
    )
    known = tuple(each for each in candidates if each.heading)[:MOST_CANDIDATES]
    if not known:
        return None
    person, line = found[0]
    if len(found) > 1 or person.undifferentiated:
        others = " and ".join(each.authority for each in candidates[:MOST_CANDIDATES])
        reason = f"the work links this name to {others}" if len(found) > 1 else _SHARED
        return FieldVerdict(
            replace(_link(field, Status.REVIEW), method="work", score=0.5, candidates=known, reason=reason)
        )
    link = replace(_link(field, Status.LINKED), authority=person.key, method="work", score=probability(line.weight))
    return FieldVerdict(replace(link, evidence=(line,)), person)


def _by_weight(
    namesakes: Namesakes, field: UnlinkedField, matches: Sequence[PersonMatch], crowd: float
) -> FieldVerdict:
    """Score each candidate against the others, and against the chance that the person has no authority record."""
    weights = namesakes.weights
    seen = [(match.person, namesakes.observe(field, match)) for match in matches]
    scores = [min(sum(each.weight(weights) for each in found), 30.0) for _, found in seen]
    odds = list(map(math.exp, scores))
    ranked = sorted(range(len(seen)), key=lambda place: (-scores[place], seen[place][0].key))
    candidates: list[CandidateAuthority] = []
    for place in ranked[:MOST_CANDIDATES]:
        person, found = seen[place]
        lines = [each.line(weights) for each in found]
        if rivals := round(math.log1p(crowd + sum(odds[:place]) + sum(odds[place + 1 :])), 2):
            lines.append(Evidence("rivals", -rivals, note="other authorities have this name"))
        candidates.append(
            CandidateAuthority(person.key, person.heading, probability(sum(e.weight for e in lines)), tuple(lines))
        )
    (person, found), best = seen[ranked[0]], candidates[0]
    score = sum(line.weight for line in best.evidence)
    method, lacking = _support(namesakes, field, found)
    link = replace(_link(field, Status.LINKED), method=method, score=best.score)
    made = replace(link, authority=person.key, evidence=best.evidence)
    barred = (
        _SHARED if person.undifferentiated else "" if person.records else f"it seems to be {person.key}, not loaded"
    )
    if not barred and not lacking and score >= weights["confirmed"]:
        return FieldVerdict(made, person)
    reason = barred or lacking or ("another authority fits too" if len(seen) > 1 or crowd else "the score falls short")
    # A subject is never accepted on the name alone: a famous person without a record may have a namesake with one.
    acceptable = not barred and not (lacking and field.mention.entry == "subject")
    if acceptable and score >= weights["accepted"] and namesakes.decoded.task.options.accept_probable:
        return FieldVerdict(replace(made, probable=True, reason=reason), weighed=True)
    known = tuple(each for each in candidates if each.heading)
    if not known:
        return FieldVerdict(replace(_link(field, Status.UNMATCHED), reason=reason), weighed=True)
    doubtful = sum(each.score for each in known) >= probability(weights["review"])
    status = Status.REVIEW if doubtful else Status.REFUSED
    return FieldVerdict(
        replace(link, status=status, score=known[0].score, candidates=known, reason=reason), weighed=True
    )


def _support(namesakes: Namesakes, field: UnlinkedField, found: Sequence[TitleObservation]) -> tuple[str, str]:
    """The method that gives most evidence beyond the name, and the reason, if any, why that is too little to confirm.

    A common name needs more.
    """
    weights = namesakes.weights
    by_method: dict[str, float] = defaultdict(float)
    for each in found:
        if each.method:
            by_method[each.method] += each.weight(weights)
    support = sum(by_method.values())
    if support < weights["support"]:
        return "name", "only the name speaks for it"
    strong = [
        method for method in ("self-citation", "co-authors", "life dates") if by_method[method] >= weights["support"]
    ]
    method = strong[0] if strong else max(by_method, key=by_method.__getitem__)
    rarity = namesakes.decoded.rarity
    needed = weights["support"] + weights["support.small"] * rarity.smoothed
    if support < needed:
        return method, "too little beyond the name speaks for it"
    needed += weights["support.common"] * max(sum(rarity.of_name(field.mention.name)) - _ORDINARY_NAME, 0.0)
    return method, "" if support >= needed else "so common a name needs more evidence"

"""The verdict on each bare name: by its number, by its work, or else by the weight of all its evidence."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from ...ontology.links import Evidence
from ...ontology.records import Name, source_of
from ...ontology.title_links import CandidateAuthority, Status, TitleLink
from .blocks import Block, Task
from .namesakes import Field, Match, Namesakes, Reading
from .persons import preferred_record
from .profiles import Profile
from .proposed_names import proposals
from .stored_numbers import Finding, Holding
from .weights import Observation, Weights, fixed_line, probability, shipped_weights

MOST_CANDIDATES = 5
_ORDINARY_NAME = 2.0  # a name up to e² times as common as most needs no more support than a rare one
_SHARED = "the authority is shared by several persons"

Holdings = dict[tuple[str, int], list[tuple[Finding, Holding]]]


class Verdict(NamedTuple):
    link: TitleLink
    person: Profile | None = None  # of a confirmed link
    weighed: bool = False  # more titles of the candidates might change it


def judge_task(task: Task, weights_for: Callable[[str], Weights] = lambda _: shipped_weights()) -> list[TitleLink]:
    """`weights_for` a name key lets a cross-validation judge each name with weights that have not seen it."""
    reading = Reading(task)
    holdings: Holdings = defaultdict(list)
    for _, finding in sorted(task.findings.items()):
        for holding in finding.holdings:
            holdings[holding.title, holding.position].append((finding, holding))
    links = (link for block in task.blocks for link in _judge(reading, block, holdings, weights_for(block.key)))
    return [replace(link, date=task.time) for link in links if source_of(link.title) == task.source]


def _judge(reading: Reading, block: Block, holdings: Holdings, weights: Weights) -> Iterator[TitleLink]:
    namesakes = Namesakes(reading, block, weights)
    verdicts = [
        _by_decision(reading, field)
        or _by_number(namesakes, field, holdings.get(field[:2], ()))
        or _by_name(namesakes, field)
        for field in namesakes.bare
    ]
    # Bundles (section 6.1): a confirmed link speaks for other titles, once, and so never for itself.
    lent = [(field, verdict.person) for field, verdict in zip(namesakes.bare, verdicts, strict=True) if verdict.person]
    for field, person in lent:
        namesakes.lend(field, person)
    for field, verdict in zip(namesakes.bare, verdicts, strict=True):
        yield (_by_name(namesakes, field) if lent and verdict.weighed else verdict).link
    yield from proposals(namesakes, {field[:2]: person for field, person in lent})


def _link(field: Field, status: Status) -> TitleLink:
    return TitleLink(field.title, field.position, field.mention.name, status)


def _by_decision(reading: Reading, field: Field) -> Verdict | None:
    """The decision is laid over this result, which shows only between its undoing and the next run."""
    chosen, _ = reading.ruling(field.title, field.position)
    if chosen is None:
        return None
    candidates = (CandidateAuthority(chosen),) if chosen else ()
    reason = "the decision on it was undone"
    return Verdict(replace(_link(field, Status.REVIEW), method="decision", candidates=candidates, reason=reason))


def _by_number(namesakes: Namesakes, field: Field, held: Sequence[tuple[Finding, Holding]]) -> Verdict | None:
    preferred = namesakes.reading.task.preferred
    owners: dict[str, CandidateAuthority] = {}
    for finding, holding in held:
        for records in finding.owners:
            headings = {each.authority: each.heading for each in records}
            key = preferred_record(headings, preferred)
            if field.excluded.isdisjoint(headings):
                lines = _number_lines(finding, holding, headings[key])
                owners.setdefault(
                    key, CandidateAuthority(key, headings[key], probability(sum(e.weight for e in lines)), lines)
                )
    if not owners:
        return None
    method = "ORCID data" if all(finding.inferred or each.claimed for finding, each in held) else "standard number"
    objection = next((each.objection for _, each in held if each.objection), "")
    if objection or len(owners) > 1:
        reason = objection or "its numbers belong to different authorities"
        candidates = tuple(replace(each, score=round(0.5 / len(owners), 4)) for each in owners.values())
        link = replace(_link(field, Status.REVIEW), method=method, score=candidates[0].score, reason=reason)
        return Verdict(replace(link, candidates=candidates[:MOST_CANDIDATES]))
    (owner,) = owners.values()
    link = replace(_link(field, Status.LINKED), authority=owner.authority, method=method, score=owner.score)
    person = next((each for each in namesakes.persons if owner.authority in each.keys), None)
    return Verdict(replace(link, evidence=owner.evidence), person)


def _number_lines(finding: Finding, holding: Holding, heading: str) -> tuple[Evidence, ...]:
    """A chain is as strong as its weakest link, so only that has a weight."""
    scheme, _, value = finding.key.partition(":")
    note = "the title is claimed in this ORCID record" if holding.claimed else ""
    lines = [
        fixed_line("claimed work" if holding.claimed else "standard number", f"{scheme.upper()} {value}", heading, note)
    ]
    if finding.inferred:
        lines += (line for each in finding.found[:1] for line in each.evidence)
    weakest = min(lines, key=lambda line: line.weight)
    return tuple(line if line is weakest else replace(line, weight=0.0) for line in lines)


def _by_name(namesakes: Namesakes, field: Field) -> Verdict:
    matches, crowd = namesakes.matches(field)
    possible = [match for match in matches if not match.objection]
    if possible:
        return by_work(field, possible) or _by_weight(namesakes, field, possible, crowd)
    if crowd:
        reason = "the name has many authorities, and nothing points to one"
        return Verdict(replace(_link(field, Status.REFUSED), reason=reason), weighed=True)
    known = [match for match in matches if match.person.records][:MOST_CANDIDATES]
    if not known:
        return Verdict(_link(field, Status.UNMATCHED))
    candidates = tuple(
        CandidateAuthority(
            each.person.key, each.person.heading, evidence=(Evidence("conflict", 0.0, note=each.objection),)
        )
        for each in known
    )
    return Verdict(replace(_link(field, Status.REFUSED), candidates=candidates, reason=known[0].objection))


def by_work(field: Field, matches: Sequence[Match]) -> Verdict | None:
    found: list[tuple[Profile, Evidence]] = []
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
                "work" if sibling else "listed work", field.sketch.title.text, observations[0].right, note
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
        return Verdict(replace(_link(field, Status.REVIEW), method="work", score=0.5, candidates=known, reason=reason))
    link = replace(_link(field, Status.LINKED), authority=person.key, method="work", score=probability(line.weight))
    return Verdict(replace(link, evidence=(line,)), person)


def _by_weight(namesakes: Namesakes, field: Field, matches: Sequence[Match], crowd: float) -> Verdict:
    """The candidates compete with each other, and with the chance that the person has no authority."""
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
        return Verdict(made, person)
    reason = barred or lacking or ("another authority fits too" if len(seen) > 1 or crowd else "the score falls short")
    # Whom a title is about cannot be told from a name alone: the famous have namesakes with records.
    acceptable = not barred and not (lacking and field.mention.entry == "subject")
    if acceptable and score >= weights["accepted"] and namesakes.reading.task.options.accept_probable:
        return Verdict(replace(made, probable=True, reason=reason), weighed=True)
    known = tuple(each for each in candidates if each.heading)
    if not known:
        return Verdict(replace(_link(field, Status.UNMATCHED), reason=reason), weighed=True)
    doubtful = sum(each.score for each in known) >= probability(weights["review"])
    status = Status.REVIEW if doubtful else Status.REFUSED
    return Verdict(replace(link, status=status, score=known[0].score, candidates=known, reason=reason), weighed=True)


def _support(namesakes: Namesakes, field: Field, found: Sequence[Observation]) -> tuple[str, str]:
    """The method that speaks most for the link, and what it lacks to be confirmed. A common name needs more."""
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
    rarity = namesakes.reading.rarity
    needed = weights["support"] + weights["support.small"] * rarity.guessed
    if support < needed:
        return method, "too little beyond the name speaks for it"
    needed += weights["support.common"] * max(sum(rarity.of_name(field.mention.name)) - _ORDINARY_NAME, 0.0)
    return method, "" if support >= needed else "so common a name needs more evidence"

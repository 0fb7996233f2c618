"""Follow the tracings between identities, to find all the identities of one person."""

from collections.abc import Callable, Hashable, Sequence
from typing import Generic, NamedTuple, TypeVar

from ...ontology.names import compare_names
from ...ontology.records import Authority, Relation
from .tracings import SeeAlso, is_shared, lives_differ

Node = TypeVar("Node", bound=Hashable)  # a record's key, or a cluster's id
MOST_IDENTITIES = 200


class SeeAlsoStep(NamedTuple, Generic[Node]):
    """A tracing from the record `tracer` to the identity `end`, which is None if its record is not loaded."""

    tracer: Authority
    see_also: SeeAlso
    end: Node | None


class Reached(NamedTuple, Generic[Node]):
    step: SeeAlsoStep[Node]
    relation: Relation  # to the identity at the start
    direct: bool


def has_several_writers(steps: Sequence[SeeAlsoStep[Node]]) -> bool:
    """Whether these are the tracings of a shared pseudonym, even if each library knows only one of its writers."""
    writers = [step.see_also.name for step in steps if step.see_also.relation is Relation.REAL_NAME]
    return any(is_shared(step.tracer) for step in steps) or any(
        not compare_names(writers[0], other).compatible for other in writers[1:]
    )


def reach(start: Node, steps_from: Callable[[Node], Sequence[SeeAlsoStep[Node]]]) -> list[Reached[Node]]:
    """The identities that `start` refers to, directly or through others. No path leads through a shared pseudonym."""
    first = steps_from(start)
    found = [
        Reached(step, _relation(step, step.see_also.relation, steps_from), True) for step in first if step.end != start
    ]
    if has_several_writers(first):
        return found
    seen = {start, *(step.end for step in first)}
    for reached in found:  # the list grows during the loop
        step = reached.step
        if step.end is None or reached.relation is Relation.SHARED_PSEUDONYM or len(found) >= MOST_IDENTITIES:
            continue
        for onward in steps_from(step.end):
            if onward.end is not None and onward.end not in seen and _leads_on(step, onward):
                seen.add(onward.end)
                found.append(Reached(onward, _relation(onward, _beyond(reached, onward), steps_from), False))
    return found


def _relation(
    step: SeeAlsoStep[Node], stated: Relation, steps_from: Callable[[Node], Sequence[SeeAlsoStep[Node]]]
) -> Relation:
    shared = step.end is not None and has_several_writers(steps_from(step.end))
    return Relation.SHARED_PSEUDONYM if shared else stated


def _leads_on(step: SeeAlsoStep[Node], onward: SeeAlsoStep[Node]) -> bool:
    """Whether to follow a second tracing.

    A record between two others may be a pseudonym that two persons share, so it is passed only if the tracings rule
    that out.
    """
    if onward.see_also.relation in (Relation.PSEUDONYM, Relation.SHARED_PSEUDONYM):
        return True
    if onward.see_also.relation is Relation.REAL_NAME and step.see_also.relation is Relation.PSEUDONYM:
        return bool(step.tracer.identity)
    return not onward.see_also.uncoded and not (
        onward.see_also.target and lives_differ(step.tracer, onward.see_also.target)
    )


def _beyond(reached: Reached[Node], onward: SeeAlsoStep[Node]) -> Relation:
    """The relation to the start of an identity reached indirectly.

    Two pseudonyms of one person are "other identities".
    """
    relation = onward.see_also.relation
    if relation is Relation.PSEUDONYM and reached.relation is not Relation.PSEUDONYM:
        return Relation.OTHER_IDENTITY
    return relation

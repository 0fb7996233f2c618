"""From the ties of single identities to all the identities of a person."""

from collections.abc import Callable, Hashable, Sequence
from typing import Generic, NamedTuple, TypeVar

from ...ontology.names import compare_names
from ...ontology.records import Authority, Relation
from .tracings import Tie, is_shared, lives_differ

Node = TypeVar("Node", bound=Hashable)  # a record's key, or a cluster's id
MOST_IDENTITIES = 200


class Step(NamedTuple, Generic[Node]):
    tracer: Authority
    tie: Tie
    end: Node | None


class Reached(NamedTuple, Generic[Node]):
    step: Step[Node]
    relation: Relation  # to the identity at the start
    direct: bool


def has_several_writers(steps: Sequence[Step[Node]]) -> bool:
    """A shared pseudonym, even where each library knows only one of its writers."""
    writers = [step.tie.name for step in steps if step.tie.relation is Relation.REAL_NAME]
    return any(is_shared(step.tracer) for step in steps) or any(
        not compare_names(writers[0], other).compatible for other in writers[1:]
    )


def reach(start: Node, steps_from: Callable[[Node], Sequence[Step[Node]]]) -> list[Reached[Node]]:
    """The identities that one traces, and theirs in turn. No path leads through a shared pseudonym."""
    first = steps_from(start)
    found = [Reached(step, _relation(step, step.tie.relation, steps_from), True) for step in first if step.end != start]
    if has_several_writers(first):
        return found
    seen = {start, *(step.end for step in first)}
    for reached in found:  # it grows on the way
        step = reached.step
        if step.end is None or reached.relation is Relation.SHARED_PSEUDONYM or len(found) >= MOST_IDENTITIES:
            continue
        for onward in steps_from(step.end):
            if onward.end is not None and onward.end not in seen and _leads_on(step, onward):
                seen.add(onward.end)
                found.append(Reached(onward, _relation(onward, _beyond(reached, onward), steps_from), False))
    return found


def _relation(step: Step[Node], stated: Relation, steps_from: Callable[[Node], Sequence[Step[Node]]]) -> Relation:
    shared = step.end is not None and has_several_writers(steps_from(step.end))
    return Relation.SHARED_PSEUDONYM if shared else stated


def _leads_on(step: Step[Node], onward: Step[Node]) -> bool:
    """A record between two others may be their shared pseudonym, unless it says that it is not."""
    if onward.tie.relation in (Relation.PSEUDONYM, Relation.SHARED_PSEUDONYM):
        return True
    if onward.tie.relation is Relation.REAL_NAME and step.tie.relation is Relation.PSEUDONYM:
        return bool(step.tracer.identity)
    return not onward.tie.bare and not (onward.tie.target and lives_differ(step.tracer, onward.tie.target))


def _beyond(reached: Reached[Node], onward: Step[Node]) -> Relation:
    """The real name's other pseudonym is not a pseudonym of this one."""
    relation = onward.tie.relation
    if relation is Relation.PSEUDONYM and reached.relation is not Relation.PSEUDONYM:
        return Relation.OTHER_IDENTITY
    return relation

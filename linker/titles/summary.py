"""Count title links by status and by method, for reports."""

from collections import Counter
from collections.abc import Iterable, Mapping

from ...ontology.title_links import Status, TitleLink
from ...ontology.value import Value

Outcome = tuple[Status, str, bool]  # with the method, and whether it was made though only probable


class Count(Value, frozen=True, omit_defaults=False):
    status: Status
    method: str
    probable: bool
    names: int


def outcomes(links: Iterable[TitleLink]) -> Counter[Outcome]:
    return Counter((link.status, link.method, link.probable) for link in links)


def counts(counted: Mapping[Outcome, int]) -> tuple[Count, ...]:
    ranked = sorted(counted, key=lambda each: (list(Status).index(each[0]), each[2], -counted[each], each[1]))
    return tuple(Count(*each, counted[each]) for each in ranked)

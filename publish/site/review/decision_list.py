"""The page that lists the decisions on pairs, titles and drafts, those that have been replaced or withdrawn too."""

from typing import Any, NamedTuple

from flask import Response, request

from ....linker.core.decisions import DECISIONS
from ....linker.core.proposals import AnyDecision, DecisionTopic
from ....linker.titles.decisions import TITLE_DECISIONS
from ....ontology.links import Decision
from ...web.service import service
from ..addresses import href, number
from ..pages import link_state, page
from ..person_summary import record_summaries
from .notices import notice
from .pair_review import question_of

_PAGE = 50
_KINDS: dict[str, DecisionTopic[Any]] = {"pairs": DECISIONS, "titles": TITLE_DECISIONS}


class Row(NamedTuple):
    decision: AnyDecision
    topic: str
    ended: AnyDecision | None  # the entry that replaced or withdrew it

    @property
    def href(self) -> str:
        question = question_of(self.decision)
        if isinstance(self.decision, Decision):
            return href("/compare", a=question[0], b=question[1])
        return href("/review/drafts" if len(question) == 1 else "/review/titles", question=question)


def decisions_page() -> Response:
    kind = kind if (kind := request.args.get("kind", "")) in _KINDS else ""
    who = request.args.get("who", "")
    rows: list[Row] = []
    for topic in [_KINDS[kind]] if kind else _KINDS.values():
        journal = topic.entries(service().store.journal)
        ended = topic.endings(journal)
        wanted = (each for each in journal if each.ruling != "withdrawn" and who in ("", each.who))
        rows += (Row(each, topic.name, ended.get(each.number)) for each in wanted)
    rows.sort(key=lambda row: (row.decision.time, row.decision.number), reverse=True)
    place = max(min(number("page", 1), (len(rows) - 1) // _PAGE + 1), 1)
    shown = rows[(place - 1) * _PAGE : place * _PAGE]
    pairs = (row.decision.subject for row in shown if isinstance(row.decision, Decision))
    return page(
        "decisions.html",
        rows=shown,
        kind=kind,
        who=who,
        records=record_summaries(key for pair in pairs for key in pair),
        applied=link_state().decided,
        total=len(rows),
        place=place,
        size=_PAGE,
        notice=notice(),
    )

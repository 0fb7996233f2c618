"""The review queues, of pairs, of names in titles and of drafts: one question at a time."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple, cast

from flask import Response, current_app, request

from ....cypher.stored.clusters import clusters, placements
from ....linker.core.decisions import DECISIONS, in_force, pair_of, shown_of_pair
from ....linker.core.proposals import AnyDecision, state_of
from ....linker.explanation import explain
from ....linker.titles.decisions import DRAFT, TITLE_DECISIONS, same_name
from ....linker.titles.results import title_links
from ....linker.titles.review import draft_numbers, drafts_of, waiting_names
from ....ontology.errors import OnomastError, StoreError
from ....ontology.links import Decision
from ....ontology.records import source_of
from ...web.service import graph, service
from ..access import sessions
from ..addresses import here, href, number
from ..comparison import side_by_side
from ..languages import N_
from ..pages import link_state, page
from ..person_summary import record_summaries
from .claims import claim
from .notices import notice, undoable
from .queue import Item, Queue

PAIR_QUEUES = {
    "probable": N_("Probable"),
    "ambiguous": N_("Ambiguous"),
    "duplicate": N_("Duplicates"),
    "conflict": N_("Conflicts"),
    "unsure": N_("Set aside"),
}
_COMING = 5

# As the parameter `question` has it: two records; a title record, a position and a name; or the key of a draft.
Question = tuple[str, ...]
Values = dict[str, Any]  # for a template

# This page without what belongs to its present question.
onward = partial(here, question=None, why=None, authority=None)


class Tab(NamedTuple):
    kind: str
    label: str
    total: int
    href: str


def question_of(entry: AnyDecision) -> Question:
    if isinstance(entry, Decision):
        return entry.subject
    return (entry.title,) if entry.title.startswith(DRAFT) else (entry.title, str(entry.position), entry.name.plain)


def review_page() -> Response:
    queues = _Queues()
    kind = kind if (kind := request.args.get("kind", "")) in PAIR_QUEUES else ""
    waiting = [item for item in queues.pairs if item.kind != "unsure"]
    items = [item for item in queues.pairs if item.kind == kind] if kind else waiting

    def show(question: Question, later: Sequence[Question]) -> Values | None:
        if len(question) != 2:
            return None
        try:
            pair = pair_of(service().store, graph(), *question)
            values = pair_values(*pair, queues.decisions)
        except StoreError:
            raise
        except OnomastError:
            # A load has deleted or merged its records, and `link` has not run since.
            return None
        apart = len(set(placements(graph(), pair).values())) > 1
        rivals = [(item.left, item.right) for item in waiting if apart and (item.left in pair) != (item.right in pair)]
        coming, rivals = later[:_COMING], rivals[:_COMING]
        records = record_summaries(key for each in (*coming, *rivals) for key in each)
        return values | {"coming": coming, "rivals": rivals, "records": records}

    return _ask("review.html", queues, kind, [(item.left, item.right) for item in items], show)


def titles_review_page() -> Response:
    journal = TITLE_DECISIONS.entries(service().store.journal)
    queues = _Queues()

    def show(question: Question, _later: Sequence[Question]) -> Values | None:
        for record, links in title_links(service().store, graph(), question[:1]).values():
            for link in (link for link in links if (link.title, str(link.position), link.name.plain) == question):
                history = [each for each in journal if each.title == link.title and same_name(each.name, link.name)]
                keys = (link.former, *(each.authority for each in link.candidates))
                return {
                    "record": record,
                    "link": link,
                    "records": record_summaries(filter(None, keys)),
                    "chosen": request.args.get("authority", ""),
                    "state": state_of(len(journal), record),
                    "history": history,
                    "ended": TITLE_DECISIONS.endings(history),
                }
        return None

    return _ask("review_titles.html", queues, "titles", queues.names, show)


def drafts_review_page() -> Response:
    journal = TITLE_DECISIONS.entries(service().store.journal)
    queues = _Queues()

    def show(question: Question, _later: Sequence[Question]) -> Values | None:
        history = [each for each in journal if each.title == question[0]]
        ended, state = TITLE_DECISIONS.endings(history), state_of(len(journal), None)
        drafts = drafts_of(graph(), [question[0]])
        return {"draft": drafts[0], "state": state, "history": history, "ended": ended} if drafts else None

    return _ask("review_drafts.html", queues, "drafts", queues.drafts, show)


def pair_values(left: str, right: str, journal: Sequence[Decision]) -> Values:
    """All that a page needs to ask about two records, given in the order of their keys."""
    state = state_of(len(journal), shown_of_pair(graph(), (left, right)))
    found = clusters(graph(), placements(graph(), (left, right)).values()).values()
    members = {key for cluster in found for key in cluster.keys}
    # The page shows the published clusters, so it must also show the decisions that are about to change them.
    waiting = {each for each in journal[link_state().decided :] if not members.isdisjoint(each.subject)}
    others = sorted(members - {left, right}) if len(found) > 1 else []
    sources = Counter(map(source_of, members))
    return {
        "pair": side_by_side(explain(service().store, left, right)),
        "state": state,
        "history": [each for each in journal if each.subject == (left, right) or each in waiting],
        "ended": DECISIONS.endings(journal),
        "others": record_summaries(others),
        "duplicates": {key for key in others if sources[source_of(key)] > 1},
    }


class _Queues:
    """What waits in each queue, the most useful first."""

    @cached_property
    def decisions(self) -> list[Decision]:
        return DECISIONS.entries(service().store.journal)

    @cached_property
    def pairs(self) -> list[Item]:
        standing = in_force(self.decisions)
        queue = cast(Queue, current_app.extensions["onomast.review_queue"])
        aside = [Item(each.left, each.right, "unsure", 0) for each in standing if each.ruling == "unsure"]
        return queue.items(graph(), standing) + aside

    @cached_property
    def names(self) -> list[Question]:
        return [(each.title, str(each.position), each.name) for each in waiting_names(service().store, graph())]

    @cached_property
    def drafts(self) -> list[Question]:
        return [(key,) for key in draft_numbers(service().store, graph())]

    def tabs(self) -> list[Tab]:
        counts = Counter(item.kind for item in self.pairs)
        return [
            Tab("", N_("All pairs"), counts.total() - counts["unsure"], href("/review")),
            *(Tab(kind, label, counts[kind], href("/review", kind=kind)) for kind, label in PAIR_QUEUES.items()),
            Tab("titles", N_("Names in titles"), len(self.names), href("/review/titles")),
            Tab("drafts", N_("Drafts"), len(self.drafts), href("/review/drafts")),
        ]


class _Turn:
    """The visitor's place among the questions that no colleague has open."""

    def __init__(self, questions: Sequence[Question], wanted: Question) -> None:
        self._questions = list(questions)
        self.wanted = wanted  # asked for by name, and shown even if it is answered or claimed
        self.free: list[Question] = []
        self.place = 1
        self.taken = 0
        self.colleagues: list[str] = []  # who have the wanted question open

    def choose(self, claimed: Mapping[str, str]) -> tuple[str, ...]:
        self.free = [each for each in self._questions if claimed.keys().isdisjoint(_claimed_by(each))]
        self.taken = len(self._questions) - len(self.free)
        asked = max(number("at", 1), 1)
        if self.wanted and self.wanted not in self.free:
            self.free.insert(asked - 1, self.wanted)
        self.place = self.free.index(self.wanted) + 1 if self.wanted else max(min(asked, len(self.free)), 1)
        keys = _claimed_by(self.free[self.place - 1]) if self.free else ()
        self.colleagues = sorted({claimed[key] for key in keys if key in claimed} - {sessions.user()})
        return keys

    def drop(self, question: Question) -> None:
        self._questions = [each for each in self._questions if each != question]
        self.wanted = ()


def _claimed_by(question: Question) -> tuple[str, ...]:
    """Whole records, since an answer about a record bears on the other questions about it."""
    # A library may give a title and a person the same number.
    return question if len(question) == 2 else (f"title {question[0]}",)


def _ask(
    template: str,
    queues: _Queues,
    kind: str,
    questions: Sequence[Question],
    show: Callable[[Question, Sequence[Question]], Values | None],
) -> Response:
    """`show` gets a question and those after it, and returns None if the question can no longer be asked."""
    wanted = tuple(request.args.getlist("question"))[:3]
    turn = _Turn(questions, wanted)
    values: Values | None = None
    while values is None:
        claim(turn.choose)
        if not turn.free:
            break
        question = turn.free[turn.place - 1]
        if (values := show(question, turn.free[turn.place :])) is None:
            turn.drop(question)
    return page(
        template,
        tabs=queues.tabs(),
        kind=kind,
        place=turn.place,
        total=len(turn.free),
        taken=turn.taken,
        colleagues=turn.colleagues,
        gone=bool(wanted) and not turn.wanted,
        why=request.args.get("why", "") if turn.wanted else "",
        onward=onward,
        back=onward(at=turn.place if turn.place > 1 else None),
        notice=notice(),
        undo=undoable(kind or "pairs"),
        **(values or {}),
    )

"""The routes that record decisions. Each needs a login and the session's token."""

from collections.abc import Callable, Sequence
from functools import wraps
from urllib.parse import parse_qs, urlencode, urlsplit

from flask import Response, request
from msgspec.structs import replace
from werkzeug.exceptions import BadRequest

from ....linker.core.decisions import (
    DECISIONS,
    ContradictionError,
    Detachment,
    NotJoinedError,
    PairRuling,
    Undo,
    Withdrawal,
)
from ....linker.core.proposals import AnyDecision, Entry, NotInForceError, Preview, Proposal, StaleStateError, state_of
from ....linker.titles.decisions import DRAFT, TITLE_DECISIONS, DraftDismissal, TitleRuling, TitleUndo, TitleWithdrawal
from ....ontology.errors import NotFoundError
from ...web.responses import private
from ...web.service import graph, service
from ..access import sessions
from ..access.sessions import Submission
from ..addresses import href, local, number, see_other
from ..languages import gettext
from ..pages import page
from ..person_summary import record_summaries
from .notices import acknowledge, entries_of
from .pair_review import PAIR_QUEUES, Question, question_of
from .statements import summary

_LONGEST_GROUNDS = 500


def writing(view: Callable[[], Response]) -> Callable[[], Response]:
    """Whatever stands in the way, the answer says what it is and keeps the grounds that were typed."""

    @private
    @wraps(view)
    def guarded() -> Response:
        if not sessions.user():
            text = gettext("Nothing was recorded, because you are not logged in or your session has ended.")
            return _refusal(text, status=403)
        if not sessions.has_token():
            text = gettext("Nothing was recorded, because the form is out of date. Reload the page.")
            return _refusal(text, status=403)
        try:
            return view()
        except ContradictionError as error:
            numbers = ", ".join(str(each.number) for each in error.against)
            text = gettext("Nothing was recorded. First withdraw one of these decisions: {numbers}.", numbers=numbers)
            return _refusal(text, error.against)
        except NotInForceError as error:
            text = gettext("Nothing was recorded, because that decision has been withdrawn or replaced meanwhile.")
            return _refusal(text, [error.later])
        except NotJoinedError:
            return _refusal(gettext("{record} is not joined to any other record.", record=_field("record")))
        except NotFoundError:
            text = gettext(
                "Nothing was recorded, because what you decided on is no longer in the file, or has changed."
            )
            return _refusal(text)

    return guarded


@writing
def decide_view() -> Response:
    ruling = _field("ruling")
    if ruling not in ("same", "different", "unsure"):
        raise BadRequest(gettext("A decision is same, different or unsure."))
    who, why = sessions.user(), _grounds()
    return _record(PairRuling(service().store, graph(), ruling, _field("a"), _field("b"), who=who, why=why))


@writing
def detach_view() -> Response:
    detachment = Detachment(service().store, graph(), _field("record"), who=sessions.user(), why=_grounds())
    return _record(detachment, detachment.members)


@writing
def decide_title_view() -> Response:
    ruling = _field("ruling")
    if ruling not in ("same", "different", "leave"):
        raise BadRequest(gettext("A decision is same, different or unsure."))
    proposal = TitleRuling(
        service().store,
        graph(),
        "same" if ruling == "same" else "different",
        _field("title"),
        _field("name"),
        "" if ruling == "leave" else _field("authority"),
        position=number("position"),
        who=sessions.user(),
        why=_grounds(),
    )
    return _record(proposal)


@writing
def dismiss_draft_view() -> Response:
    return _record(DraftDismissal(service().store, graph(), _field("orcid"), who=sessions.user(), why=_grounds()))


@writing
def withdraw_view() -> Response:
    store, who = service().store, sessions.user()
    if _field("topic") == TITLE_DECISIONS.name:
        return _record(TitleWithdrawal(store, number("number"), who=who, why=_grounds()))
    return _record(Withdrawal(store, graph(), number("number"), who=who, why=_grounds()))


@writing
def undo_view() -> Response:
    """Undo the act that the form names; if it names none, the last one in its queue, or the last of all."""
    current, queue, entry = sessions.session(), _queue(), number("entry")
    assert current is not None
    if entry:
        submissions = [each for each in current.deeds if (each.topic, each.numbers[0]) == (_field("topic"), entry)]
    else:
        submissions = [each for each in current.deeds if not queue or each.queue == queue]
    if not submissions:
        return _refusal(gettext("That has been undone already.")) if entry else see_other(_back())
    submission, store = submissions[-1], service().store
    without = replace(current, deeds=tuple(each for each in current.deeds if each != submission), notice=None)
    try:
        if submission.topic == DECISIONS.name:
            last = Undo(store, graph(), submission.numbers, who=current.name).record()[-1]
        else:
            last = TitleUndo(store, submission.numbers[0], who=current.name).record()[-1]
    except NotFoundError:
        # It can never be undone now, and must not stand in the way of the acts before it.
        sessions.keep(without)
        raise
    sessions.keep(replace(without, notice=submission, undone_by=last.number))
    return see_other(_back(question=question_of(entries_of(submission)[-1])) if queue else _back())


def _record(proposal: Proposal[Entry], members: Sequence[str] = ()) -> Response:
    """`members` are the records of the cluster that it acts on, to be shown if the cataloguer must be asked."""
    try:
        entries = proposal.record(_field("state") or _state_without_form(proposal))
    except StaleStateError as error:
        return _ask_again(error.preview, members)
    acknowledge(Submission(proposal.topic.name, tuple(each.number for each in entries), _queue()))
    return see_other(_back())


def _state_without_form(proposal: Proposal[Entry]) -> str:
    """A client that sends no state is taken to know everything but a colleague's decision on the very question."""
    journal = proposal.topic.entries(service().store.journal)
    ended = proposal.topic.endings(journal)
    colleagues = (each for each in journal if each.who != proposal.who and each.number not in ended)
    unseen = (each for each in colleagues if each.ruling != "withdrawn" and proposal.is_about(each))
    return state_of(min((each.number - 1 for each in unseen), default=len(journal)), proposal.shown())


def _ask_again(preview: Preview, members: Sequence[str]) -> Response:
    effect = preview.effect
    fields = ("ruling", "a", "b", "record", "title", "name", "position", "authority", "orcid", "topic", "number")
    return page(
        "confirm.html",
        status=409,
        preview=preview,
        answer=summary(preview.entries) if preview.entries else "",
        members=members if preview.changed else (),
        records=record_summaries((*members, *(key for group in effect.after for key in group))),
        action=href(request.path),
        fields={name: request.form[name] for name in fields if name in request.form},
        why=_grounds(),
        back=_back(),
        again=_again(),
    )


def _refusal(text: str, decisions: Sequence[AnyDecision] = (), status: int = 409) -> Response:
    return page("refusal.html", status=status, text=text, decisions=decisions, why=_grounds(), again=_again())


def _field(name: str) -> str:
    return request.form.get(name, "")


def _grounds() -> str:
    return " ".join(_field("why").replace("\0", "").split())[:_LONGEST_GROUNDS]


def _back(**parameters: str | Question) -> str:
    """The page that the form was on."""
    back = local(request.form.get("next"))
    given = urlencode({name: value for name, value in parameters.items() if value}, doseq=True, safe=":,")
    return f"{back}{'&' if '?' in back else '?'}{given}" if given else back


def _again() -> str:
    """The page that the form was on, with the same question and what was typed or chosen."""
    queue = _queue()
    if queue == "titles":
        question = _field("title"), _field("position"), _field("name")
    elif queue == "drafts":
        question = (DRAFT + _field("orcid"),)
    else:
        question = _field("a"), _field("b")
    if queue and all(question):
        return _back(question=question, why=_grounds(), authority=_field("authority"))
    return _back(why=_grounds())


def _queue() -> str:
    """The queue that the form was in, if any."""
    address = urlsplit(local(request.form.get("next")))
    kind = parse_qs(address.query).get("kind", [""])[0]
    queues = {
        "/review": kind if kind in PAIR_QUEUES else "pairs",
        "/review/titles": "titles",
        "/review/drafts": "drafts",
    }
    return next((queue for path, queue in queues.items() if href(path) == address.path), "")

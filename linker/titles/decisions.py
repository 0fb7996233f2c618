"""Cataloguers' decisions on the names in title records. They are kept in a journal, and override the machine."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Literal

from msgspec.structs import replace

from ...cypher.graph import Graph
from ...cypher.store import Store
from ...cypher.stored.records import texts, title_records
from ...cypher.stored.title_links import stored_links
from ...ontology.errors import NotFoundError, OnomastError
from ...ontology.naco import naco
from ...ontology.records import Name, TitleRecord
from ...ontology.title_links import NO_FIELD, TitleDecision
from ...ontology.value import now
from ..core.citations import Citations
from ..core.lookup import current_key
from ..core.proposals import DecisionTopic, NotInForceError, Proposal, storable

TOPIC = "title-decisions"
DRAFT = "orcid:"  # begins the key of a draft

Decided = dict[str, list[TitleDecision]]  # by title record, oldest first


def _withdrawals(journal: Sequence[TitleDecision]) -> dict[int, TitleDecision]:
    """The withdrawals that have not been undone themselves, by the number of the entry that each undoes."""
    found: dict[int, TitleDecision] = {}
    for each in reversed(journal):
        if each.undoes and each.number not in found:
            found[each.undoes] = each
    return found


def _endings(journal: Sequence[TitleDecision]) -> dict[int, TitleDecision]:
    """For each decision that no longer counts, the later entry that undid or overruled it."""
    ended = _withdrawals(journal)
    for decisions in in_force(journal).values():
        for place, each in enumerate(decisions):
            if later := next((later for later in decisions[place + 1 :] if _overrules(later, each)), None):
                ended[each.number] = later
    return ended


def _overrules(later: TitleDecision, earlier: TitleDecision) -> bool:
    both_settle = _settles(later) and _settles(earlier)
    return (both_settle or later.authority == earlier.authority) and later.subject == earlier.subject


def _settles(decision: TitleDecision) -> bool:
    """Whether the decision gives the field its final link (or none), and does not merely rule out one authority."""
    return decision.ruling == "same" or not decision.authority


TITLE_DECISIONS = DecisionTopic(TOPIC, TitleDecision, _endings)


def all_title_decisions(store: Store) -> list[TitleDecision]:
    return TITLE_DECISIONS.entries(store.journal)


def in_force(journal: Sequence[TitleDecision]) -> Decided:
    """The decisions that have not been undone, by title record.

    Where two on one name disagree, both are listed. The later one counts until it is undone.
    """
    undone = _withdrawals(journal)
    decided: Decided = defaultdict(list)
    for each in journal:
        if each.ruling != "withdrawn" and each.number not in undone:
            decided[each.title].append(each)
    return dict(decided)


def resolved_decisions(graph: Graph, decided: Decided, records: Iterable[TitleRecord]) -> Decided:
    """The decisions on these records, each updated to the field's present position and the authority's present key.

    A decision still applies when its field has moved within the record, or its authority has been merged into another.
    It is left out while the field or the authority is missing, and once the library has changed the field's link.
    """
    placed = [
        replace(each, position=position)
        for record in records
        for each in decided.get(record.key, ())
        if (position := _position(each, record)) is not None
    ]
    citations = Citations(graph, references=(each.authority for each in placed if each.authority))
    found: Decided = defaultdict(list)
    for each in placed:
        if (authority := each.authority and citations.resolve(each.authority)) is not None:
            found[each.title].append(replace(each, authority=authority))
    return dict(found)


def final_decision(
    decisions: Iterable[TitleDecision], position: int, name: Name
) -> tuple[TitleDecision | None, set[str]]:
    """The decision that gives a name field its final link, if there is one, and the authorities ruled out for it."""
    final: TitleDecision | None = None
    excluded: set[str] = set()
    for each in decisions:
        if each.position != position or not same_name(each.name, name):
            continue
        if _settles(each):
            final = each
            excluded.discard(each.authority)
        else:
            excluded.add(each.authority)
            if final and final.authority == each.authority:
                final = None
    return final, excluded


def same_name(one: Name, other: Name) -> bool:
    """Whether two names are equal after NACO normalisation, dates aside."""
    return naco(one.plain) == naco(other.plain)


def _position(decision: TitleDecision, record: TitleRecord) -> int | None:
    """Where the field that was decided on now stands in the record. None if the record no longer has it."""
    if decision.position == NO_FIELD:
        return NO_FIELD if all(mention.entry == "subject" for mention in record.mentions) else None
    links = set(decision.name.links)
    fitting = [
        position
        for position, mention in enumerate(record.mentions)
        if (not links.isdisjoint(mention.name.links) if links else not mention.name.links)
        and same_name(mention.name, decision.name)
    ]
    return min(fitting, key=lambda position: abs(position - decision.position), default=None)


def decide_title(
    store: Store,
    ruling: Literal["same", "different"],
    title: str,
    name: str,
    authority: str = "",
    *,
    position: int | None = None,
    who: str = "",
    why: str = "",
) -> TitleDecision:
    """Record a `TitleRuling`, whatever has been decided on the name before."""
    with store.reading() as graph:
        return TitleRuling(store, graph, ruling, title, name, authority, position=position, who=who, why=why).record()[
            0
        ]


def dismiss_draft(store: Store, orcid: str, *, who: str = "", why: str = "") -> TitleDecision:
    """Record a `DraftDismissal`."""
    with store.reading() as graph:
        return DraftDismissal(store, graph, orcid, who=who, why=why).record()[0]


def undo_title_decision(store: Store, number: int, *, who: str = "", why: str = "") -> TitleDecision:
    """Record a withdrawal of the decision. The decision itself stays in the journal."""
    return TitleWithdrawal(store, number, who=who, why=why).record()[0]


class _SingleRuling(Proposal[TitleDecision]):
    topic = TITLE_DECISIONS
    decision: TitleDecision

    def entries(self, journal: Sequence[TitleDecision]) -> list[TitleDecision]:
        return [replace(self.decision, number=len(journal) + 1)]

    def is_about(self, entry: TitleDecision) -> bool:
        return entry.title == self.decision.title and entry.subject == self.decision.subject

    def is_recorded(self, journal: Sequence[TitleDecision]) -> bool:
        last = next(filter(self.is_about, reversed(journal)), None)
        return last is not None and replace(last, number=0, time=self.decision.time) == self.decision


class TitleRuling(_SingleRuling):
    """A name in a title record (`Surname, Forenames`) is, or is not, an authority's.

    `different` without an authority leaves the field as the library has it. `same` without one accepts a proposed
    name unlinked. `position` tells apart two fields of one name.
    """

    def __init__(
        self,
        store: Store,
        graph: Graph,
        ruling: Literal["same", "different"],
        title: str,
        name: str,
        authority: str = "",
        *,
        position: int | None = None,
        who: str = "",
        why: str = "",
    ) -> None:
        super().__init__(store, who, why)
        record = title_records(graph, [storable(title)]).get(title)
        if record is None:
            raise NotFoundError(f"{title}: no such title record. Write it as SOURCE:ID.")
        key = current_key(graph, store.settings.sources, authority) if authority else ""
        proposals = [link for link in stored_links(graph, "link", [title]).get(title, ()) if link.proposed]
        fields = [(place, mention.name, None) for place, mention in enumerate(record.mentions)]
        named = [
            field
            for field in (*fields, *((NO_FIELD, link.name, link.proposed) for link in proposals))
            if position in (None, field[0]) and naco(name) in (naco(field[1].plain), naco(field[1].text))
        ]
        if not named:
            raise NotFoundError(f"{title} has no name {name!r}. Write it as `onomast export title-links` does.")
        if len(named) > 1:
            places = " and ".join(str(field[0]) for field in named)
            raise OnomastError(f"{title} has the name {name!r} at positions {places}. Say which is meant.")
        place, found, proposed = named[0]
        if ruling == "same" and not key and not proposed:
            raise OnomastError(f"{title}: say which authority {name!r} is, as SOURCE:ID.")
        self._record = record
        self.decision = TitleDecision(0, title, place, found, ruling, key, now(), self.who, self.why, proposed=proposed)

    def shown(self) -> object:
        return self._record


class DraftDismissal(_SingleRuling):
    """Take a draft out of the review queue and the export."""

    def __init__(self, store: Store, graph: Graph, orcid: str, *, who: str = "", why: str = "") -> None:
        super().__init__(store, who, why)
        if not orcid.isascii() or not texts(graph, "number", [DRAFT + orcid]):
            raise NotFoundError(f"There is no draft for {orcid}. `onomast export drafts` lists them.")
        self.decision = TitleDecision(0, DRAFT + orcid, NO_FIELD, Name(""), "different", "", now(), self.who, self.why)


class TitleWithdrawal(Proposal[TitleDecision]):
    """Withdraw a decision that is in force."""

    topic = TITLE_DECISIONS

    def __init__(self, store: Store, number: int, *, who: str = "", why: str = "") -> None:
        super().__init__(store, who, why)
        self._number = number

    def entries(self, journal: Sequence[TitleDecision]) -> list[TitleDecision]:
        if not 0 < self._number <= len(journal):
            raise NotFoundError(
                f"Decision {self._number} on titles does not exist. `onomast titles decide list` shows them."
            )
        self._check(journal)
        found, number = journal[self._number - 1], len(journal) + 1
        return [
            replace(
                found, number=number, ruling="withdrawn", undoes=found.number, time=now(), who=self.who, why=self.why
            )
        ]

    def _check(self, journal: Sequence[TitleDecision]) -> None:
        if later := _withdrawals(journal).get(self._number):
            raise NotInForceError(self._number, later)
        if journal[self._number - 1].ruling == "withdrawn":
            raise NotFoundError(
                f"Decision {self._number} on titles is not in force. `onomast titles decide list` shows those that are."
            )

    def is_recorded(self, journal: Sequence[TitleDecision]) -> bool:
        later = _withdrawals(journal).get(self._number)
        return later is not None and later.who == self.who


class TitleUndo(TitleWithdrawal):
    """Undo a decision or a withdrawal, unless a later decision has overruled it."""

    def _check(self, journal: Sequence[TitleDecision]) -> None:
        if later := _endings(journal).get(self._number):
            raise NotInForceError(self._number, later)

"""Cataloguers' decisions on the names in title records: a journal that outranks the machine."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Literal

import msgspec
from msgspec.structs import replace

from ...cypher.graph import Graph
from ...cypher.records import texts, title_records
from ...cypher.store import Store
from ...cypher.title_links import stored_links
from ...ontology.errors import NotFoundError, OnomastError
from ...ontology.naco import naco
from ...ontology.records import Name, TitleRecord
from ...ontology.title_links import NO_FIELD, TitleDecision
from ...ontology.value import now, to_json
from ..citations import Citations
from ..lookup import current_key

TOPIC = "title-decisions"
_decode = msgspec.json.Decoder(TitleDecision).decode

Decided = dict[str, list[TitleDecision]]  # by title record, oldest first


def all_title_decisions(store: Store) -> list[TitleDecision]:
    return [_decode(entry) for entry in store.journal.entries(TOPIC)]


def in_force(journal: Iterable[TitleDecision]) -> Decided:
    """All that are not undone. Where two on one name disagree, the later counts, until it is undone."""
    entries = list(journal)
    undone = {each.undoes for each in entries}
    decided: Decided = defaultdict(list)
    for each in entries:
        if each.ruling != "withdrawn" and each.number not in undone:
            decided[each.title].append(each)
    return dict(decided)


def effective(graph: Graph, decided: Decided, records: Iterable[TitleRecord]) -> Decided:
    """The decisions on these records, each with the position and the authority that it means today.

    A decision follows its name within the record, and its authority into a merge. It sleeps while either is gone,
    and once the library has linked the field otherwise.
    """
    placed = [
        replace(each, position=position)
        for record in records
        for each in decided.get(record.key, ())
        if (position := _position(each, record)) is not None
    ]
    citations = Citations(graph, handles=(each.authority for each in placed if each.authority))
    found: Decided = defaultdict(list)
    for each in placed:
        if (authority := each.authority and citations.resolve(each.authority)) is not None:
            found[each.title].append(replace(each, authority=authority))
    return dict(found)


def last_word(decisions: Iterable[TitleDecision], position: int, name: Name) -> tuple[TitleDecision | None, set[str]]:
    """The decision that settles a name, if one does, and the authorities that are ruled out for it."""
    settling: TitleDecision | None = None
    excluded: set[str] = set()
    for each in decisions:
        if each.position != position or not same_name(each.name, name):
            continue
        if each.ruling == "same" or not each.authority:
            settling = each
            excluded.discard(each.authority)
        else:
            excluded.add(each.authority)
            if settling and settling.authority == each.authority:
                settling = None
    return settling, excluded


def same_name(one: Name, other: Name) -> bool:
    return naco(one.plain) == naco(other.plain)


def _position(decision: TitleDecision, record: TitleRecord) -> int | None:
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
    """Say that a name in a title record (`Surname, Forenames`) is, or is not, an authority's.

    `different` without an authority leaves the field as the library has it. `same` without one accepts a proposed
    name unlinked. `position` tells apart two fields of one name.
    """
    with store.reading() as graph:
        record = title_records(graph, [title.encode(errors="replace").decode()]).get(title)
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
    entry = TitleDecision(0, title, place, found, ruling, key, now(), who, why, proposed=proposed)
    return _append(store, lambda _: entry)


def dismiss_draft(store: Store, orcid: str, *, who: str = "", why: str = "") -> TitleDecision:
    """Take a draft out of the review queue and the export."""
    key = f"orcid:{orcid}"
    with store.reading() as graph:
        if not orcid.isascii() or not texts(graph, "number", [key]):
            raise NotFoundError(f"There is no draft for {orcid}. `onomast export drafts` lists them.")
    return _append(store, lambda _: TitleDecision(0, key, NO_FIELD, Name(""), "different", "", now(), who, why))


def undo_title_decision(store: Store, number: int, *, who: str = "", why: str = "") -> TitleDecision:
    """The decision stays in the journal."""

    def withdrawal(journal: list[TitleDecision]) -> TitleDecision:
        found = next((each for all_ in in_force(journal).values() for each in all_ if each.number == number), None)
        if found is None:
            cause = "is not in force" if 0 < number <= len(journal) else "does not exist"
            raise NotFoundError(f"Decision {number} on titles {cause}. `onomast titles decide list` shows them.")
        return replace(found, ruling="withdrawn", undoes=number, time=now(), who=who, why=why)

    return _append(store, withdrawal)


def _append(store: Store, make: Callable[[list[TitleDecision]], TitleDecision]) -> TitleDecision:
    while True:
        journal = all_title_decisions(store)
        entry = replace(make(journal), number=len(journal) + 1)
        if store.journal.append(TOPIC, entry.number, to_json(entry)):
            return entry

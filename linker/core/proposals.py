"""What decisions on pairs and on titles share: how one is previewed, checked against what its maker saw, and recorded.

A decision is made on a *state*: the length of the journal and a digest of the records at the moment when the question
was shown. If either has changed in a way that concerns the question, nothing is recorded until the maker has seen it.
"""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import msgspec

from ...cypher.store import Store
from ...cypher.topics import Topic
from ...ontology.errors import NotFoundError, OnomastError, StoreError
from ...ontology.links import Decision
from ...ontology.title_links import TitleDecision
from .effects import Effect

Entry = TypeVar("Entry", Decision, TitleDecision)
AnyDecision = Decision | TitleDecision


class DecisionTopic(Topic[Entry]):
    """A journal topic of decisions.

    `endings` maps the number of each decision that no longer counts to the entry that replaced or withdrew it.
    """

    def __init__(self, name: str, kind: type[Entry], endings: Callable[[Sequence[Entry]], Mapping[int, Entry]]) -> None:
        super().__init__(name, kind)
        self.endings: Callable[[Sequence[Entry]], Mapping[int, Entry]] = endings


@dataclass(frozen=True)
class Preview:
    """What recording a decision would do."""

    entries: Sequence[AnyDecision]  # empty if what has happened meanwhile leaves nothing to record
    replaced: Sequence[AnyDecision]  # the decisions in force that it would end
    effect: Effect
    state: str  # give this back to record the decision as it is previewed here
    unseen: Sequence[AnyDecision] = ()  # decisions on the question that were made after the given state
    changed: bool = False  # the records are no longer as they were in the given state


class StaleStateError(OnomastError):
    """A decision was made without knowledge of something that bears on it. `preview` has what that is."""

    def __init__(self, preview: Preview) -> None:
        causes = [f"there is decision {each.describe()}" for each in preview.unseen]
        causes += ["the records have changed"] if preview.changed else []
        causes += [] if causes else [f"it would take {', '.join(preview.effect.parted)} out of a cluster"]
        super().__init__(f"Nothing was recorded, because by now {' and '.join(causes)}. Look again, and decide anew.")
        self.preview = preview


class NotInForceError(NotFoundError):
    """A decision cannot be withdrawn or undone, because `later` has replaced or withdrawn it."""

    def __init__(self, number: int, later: AnyDecision) -> None:
        super().__init__(f"Decision {number} is not in force: it was ended by decision {later.describe()}.")
        self.later = later


class Proposal(ABC, Generic[Entry]):
    """One act of a cataloguer, which may take several entries of the journal. They are recorded together."""

    topic: DecisionTopic[Entry]

    def __init__(self, store: Store, who: str, why: str) -> None:
        self.store = store
        self.who, self.why = storable(who), storable(why)

    @abstractmethod
    def entries(self, journal: Sequence[Entry]) -> list[Entry]:
        """The entries to add to this journal. Raises an OnomastError if they cannot stand."""

    def is_about(self, entry: Entry) -> bool:
        """Whether the entry answers the very same question."""
        return False

    def concerns(self, entry: Entry) -> bool:
        """Whether the cataloguer must have seen this entry."""
        return self.is_about(entry)

    def is_recorded(self, journal: Sequence[Entry]) -> bool:
        """Whether the same cataloguer has done just this already, as by pressing a button twice."""
        return False

    def shown(self) -> object:
        """Return the data that the cataloguer was shown. If it changes, the preview is out of date."""
        return None

    def effect(self, journal: Sequence[Entry], entries: Sequence[Entry]) -> Effect:
        return Effect()

    def preview(self) -> Preview:
        journal = self.topic.entries(self.store.journal)
        return self._preview(journal, self.entries(journal))

    def record(self, state: str = "") -> list[Entry]:
        """Add the entries to the journal, and return them.

        With a preview's `state`, raise StaleStateError if it is out of date, and add nothing that is already recorded.
        """

        def make(journal: list[Entry]) -> list[Entry]:
            if not state:
                return self.entries(journal)
            return [] if self.is_recorded(journal) else self._checked(journal, state)

        return self.topic.append(self.store.journal, make)

    def _checked(self, journal: list[Entry], state: str) -> list[Entry]:
        count, shown, parted, *_ = *state.split("-"), "", ""
        if not (count.isdecimal() and len(count) < 10):
            raise OnomastError(f"{state!r} is no state. Give the one that the preview of this decision has.")
        unseen = [each for each in journal[int(count) :] if self.concerns(each)]
        changed = bool(shown) and shown != _digest(self.shown())
        try:
            entries = self.entries(journal)
        except OnomastError as error:
            # If someone else's change made this decision impossible, showing that change explains more than the error.
            if isinstance(error, StoreError) or not (unseen or changed):
                raise
            entries = []
        preview = self._preview(journal, entries, unseen, changed)
        if unseen or changed or (preview.effect.parted and parted != _digest(preview.effect.parted)):
            raise StaleStateError(preview)
        return entries

    def _preview(
        self, journal: list[Entry], entries: list[Entry], unseen: Sequence[Entry] = (), changed: bool = False
    ) -> Preview:
        ended = self.topic.endings([*journal, *entries]).keys() - self.topic.endings(journal).keys()
        replaced = [each for each in journal if each.number in ended]
        effect = self.effect(journal, entries) if entries else Effect()
        state = state_of(len(journal), self.shown()) + (f"-{_digest(effect.parted)}" if effect.parted else "")
        return Preview(entries, replaced, effect, state, unseen, changed)


def state_of(entries: int, shown: object) -> str:
    """The state of a question that is asked with so many entries in the journal, and shows this of its records."""
    return f"{entries}-{_digest(shown)}"


def _digest(value: object) -> str:
    return hashlib.sha256(msgspec.json.encode(value, order="deterministic")).hexdigest()[:10]


def storable(text: str) -> str:
    """Replace what cannot be encoded as UTF-8, as a terminal in another encoding may send."""
    return text.encode(errors="replace").decode()

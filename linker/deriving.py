"""Enhanced records and their edges, as rows. This is the part of enhancing that runs in the workers."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cache
from typing import cast

import msgspec
import pyarrow as pa

from ..cypher.columns import columnar, of_columns
from ..cypher.graph import Row
from ..cypher.records import decode_authority, decode_enhanced, decode_title
from ..cypher.schema import ENHANCED, FEATURE, HAS, NAMED
from ..ontology.enhanced import Element, EnhancedAuthority
from ..ontology.handles import LONGEST_KEY
from ..ontology.records import Authority, TitleRecord, source_of
from .enhancing import enhance
from .neighbours import name_keys, neighbours, terms

COAUTHOR_RECORD = "person:"
_encode = msgspec.json.encode


@dataclass(frozen=True)
class Derivation:
    """All values are stored JSON. A key that `authorities` lacks is no longer current."""

    keys: list[str]
    authorities: dict[str, str]
    credits: dict[str, dict[str, tuple[int, ...]]]
    titles: dict[str, str]
    before: dict[str, str]
    afresh: bool  # the counts start from nothing, and every record's edges are written again


@dataclass
class Derived:
    enhanced: pa.Table
    named: pa.Table
    has: pa.Table
    # By how much each count changes. A key may come more than once.
    name_key_changes: pa.Table
    feature_changes: pa.Table
    term_changes: pa.Table
    changed: list[str]
    renamed: list[str]  # their old NAMED edges must go
    rewired: list[str]  # their old HAS edges must go
    sources: Counter[str]


def all_neighbours(enhanced: EnhancedAuthority) -> set[str]:
    """With the records that co-authors' fields cite: those edges tell whom a new link may help."""
    found = neighbours(enhanced)
    if coauthors := enhanced.elements.get(Element.COAUTHOR):
        found.update([f"{COAUTHOR_RECORD}{tally.detail}"[:LONGEST_KEY] for tally in coauthors if tally.detail])
    return found


class _Counted:
    """The values of one kind that records have gained and lost."""

    def __init__(self) -> None:
        self._gained: list[str] = []
        self._lost: list[str] = []

    def note(self, old: Collection[str], new: Collection[str]) -> None:
        self._gained += [key for key in new if key not in old] if old else new
        self._lost += [key for key in old if key not in new] if old else ()

    def table(self) -> pa.Table:
        amounts = [1] * len(self._gained) + [-1] * len(self._lost)
        return of_columns(FEATURE.columns, self._gained + self._lost, amounts)


def _values(enhanced: EnhancedAuthority | None) -> tuple[dict[str, bool], set[str], set[str]]:
    if enhanced is None:
        return {}, set(), set()
    return name_keys(enhanced.authority), all_neighbours(enhanced), {term[:LONGEST_KEY] for term in terms(enhanced)}


def _enhanced(task: Derivation) -> Iterator[tuple[str, EnhancedAuthority | None]]:
    @cache
    def title(key: str) -> TitleRecord:
        """A title with many authors is read once."""
        return cast("TitleRecord", decode_title(task.titles[key]))

    for key in task.keys:
        if key in task.authorities and isinstance(authority := decode_authority(task.authorities[key]), Authority):
            credited = [(title(each), sorted(at)) for each, at in task.credits.get(key, {}).items()]
            yield key, enhance(authority, credited)
        else:
            yield key, None


def derive(task: Derivation) -> Derived:
    rows: list[Row] = []
    named: tuple[list[str], list[str], list[bool]] = [], [], []
    has: tuple[list[str], list[str]] = [], []
    key_changes, feature_changes, term_changes = _Counted(), _Counted(), _Counted()
    changed: list[str] = []
    renamed: list[str] = []
    rewired: list[str] = []
    sources: Counter[str] = Counter()
    for key, new in _enhanced(task):
        text, before = _encode(new) if new else b"", task.before.get(key, "")
        if not task.afresh and text == before.encode():
            continue
        old = decode_enhanced(before) if before and not task.afresh else None
        (keys, features, counted), (old_keys, old_features, old_counted) = _values(new), _values(old)
        changed.append(key)
        if text or before:
            rows.append((key, text))
        if task.afresh or keys != old_keys:
            renamed += [key] if before else []
            named[0].extend([key] * len(keys))
            named[1].extend(keys)
            named[2].extend(keys.values())
        if task.afresh or features != old_features:
            rewired += [key] if before else []
            has[0].extend([key] * len(features))
            has[1].extend(features)
        key_changes.note(old_keys, keys)
        feature_changes.note(old_features, features)
        term_changes.note(old_counted, counted)
        sources[source_of(key)] += (new is not None) - (old is not None)
    return Derived(
        columnar(ENHANCED.columns, rows),
        of_columns(NAMED.columns, *named),
        of_columns(HAS.columns, *has),
        key_changes.table(),
        feature_changes.table(),
        term_changes.table(),
        changed,
        renamed,
        rewired,
        sources,
    )

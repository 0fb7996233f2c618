"""Enhanced records and their edges, as rows. This is the part of enhancing that runs in the workers."""

from collections import Counter
from dataclasses import dataclass, field

import pyarrow as pa

from ..cypher.columns import columnar
from ..cypher.graph import Row
from ..cypher.records import decode_authority, decode_enhanced, decode_title
from ..cypher.schema import ENHANCED, FEATURE, HAS, NAMED
from ..ontology.enhanced import Element, EnhancedAuthority
from ..ontology.handles import LONGEST_KEY
from ..ontology.records import Authority, TitleRecord, source_of
from ..ontology.value import to_json
from .enhancing import enhance
from .neighbours import name_keys, neighbours, terms

COAUTHOR_RECORD = "person:"


@dataclass(frozen=True)
class Derivation:
    """All values are stored JSON. A key that `authorities` lacks is no longer current."""

    keys: list[str]
    authorities: dict[str, str]
    credits: dict[str, dict[str, set[int]]]
    titles: dict[str, str]
    before: dict[str, str]
    afresh: bool  # the counts start from nothing, and every record's edges are written again


@dataclass
class Derived:
    enhanced: pa.Table
    named: pa.Table
    has: pa.Table
    name_key_changes: pa.Table
    feature_changes: pa.Table
    term_changes: pa.Table
    changed: list[str] = field(default_factory=list[str])
    renamed: list[str] = field(default_factory=list[str])  # their old NAMED edges must go
    rewired: list[str] = field(default_factory=list[str])  # their old HAS edges must go
    sources: Counter[str] = field(default_factory=Counter[str])


def all_neighbours(enhanced: EnhancedAuthority) -> set[str]:
    """With the records that co-authors' fields cite: those edges tell whom a new link may help."""
    cited = (tally.detail for tally in enhanced.elements.get(Element.COAUTHOR, ()) if tally.detail)
    return neighbours(enhanced).union(f"{COAUTHOR_RECORD}{key}"[:LONGEST_KEY] for key in cited)


def _counted(enhanced: EnhancedAuthority | None) -> tuple[dict[str, bool], set[str], set[str]]:
    if enhanced is None:
        return {}, set(), set()
    return name_keys(enhanced.authority), all_neighbours(enhanced), {term[:LONGEST_KEY] for term in terms(enhanced)}


def derive(task: Derivation) -> Derived:
    titles = {key: facts for key, text in task.titles.items() if isinstance(facts := decode_title(text), TitleRecord)}
    rows: list[Row] = []
    named: list[Row] = []
    has: list[Row] = []
    key_changes: Counter[str] = Counter()
    feature_changes: Counter[str] = Counter()
    term_changes: Counter[str] = Counter()
    changed: list[str] = []
    renamed: list[str] = []
    rewired: list[str] = []
    sources: Counter[str] = Counter()
    for key in task.keys:
        new = None
        if key in task.authorities and isinstance(authority := decode_authority(task.authorities[key]), Authority):
            new = enhance(authority, ((titles[t], sorted(at)) for t, at in task.credits.get(key, {}).items()))
        text, before = to_json(new) if new else "", task.before.get(key, "")
        if text == before and not task.afresh:
            continue
        old = decode_enhanced(before) if before and not task.afresh else None
        (keys, features, counted), (old_keys, old_features, old_counted) = _counted(new), _counted(old)
        changed.append(key)
        if text or before:
            rows.append((key, text))
        if keys != old_keys or task.afresh:
            renamed += [key] if before else []
            named += ((key, name, seeks) for name, seeks in keys.items())
        if features != old_features or task.afresh:
            rewired += [key] if before else []
            has += ((key, feature) for feature in features)
        key_changes.update(keys.keys() - old_keys.keys())
        feature_changes.update(features)
        term_changes.update(counted)
        if old:
            key_changes.subtract(old_keys.keys() - keys.keys())
            feature_changes.subtract(old_features)
            term_changes.subtract(old_counted)
        sources[source_of(key)] += (new is not None) - (old is not None)
    return Derived(
        columnar(ENHANCED.columns, rows),
        columnar(NAMED.columns, named),
        columnar(HAS.columns, has),
        # A key that passes from one source's record to another's keeps its count, but changes their overlap.
        columnar(FEATURE.columns, list(key_changes.items())),
        columnar(FEATURE.columns, [change for change in feature_changes.items() if change[1]]),
        columnar(FEATURE.columns, [change for change in term_changes.items() if change[1]]),
        changed,
        renamed,
        rewired,
        sources,
    )

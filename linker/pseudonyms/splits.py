"""Find authority records to split, because their titles appeared under several names (section 5 of the paper)."""

from collections.abc import Iterator, Mapping, Sequence

from msgspec.structs import replace
from rapidfuzz import fuzz

from ...cypher.graph import LARGE_PAGE, Graph, batched
from ...ontology.names import Word, compare_names, form_of
from ...ontology.names.words import compare_forenames
from ...ontology.records import Authority, Name, Relation, TitleRecord, source_of
from ...ontology.sources import Sources
from ...ontology.splits import Split, SplitIdentity, SplitTitle
from ...ontology.title_links import Status
from ..core.citations import Citations
from ..core.credits import credits_of
from .families import loaded_since, titles_with_parents
from .fields import Alias, NameField, name_fields
from .names_on_title import MOST_NAMES
from .rulings import FieldRuling, rule_on_fields
from .tracings import IDENTITIES

# Forms of one name in two languages or romanisations are at least this alike, in per cent.
_ALIKE = 60


def splits(graph: Graph, sources: Sources, source: str = "") -> Iterator[Split]:
    """The suggested splits. They are found from the loaded records, so `link` need not have run."""
    records = (each for each in loaded_since(graph, 0, "variants") if source in ("", source_of(each.key)))
    for batch in batched((each for each in records if not each.undifferentiated), LARGE_PAGE // 4):
        keys = [record.key for record in batch]
        credits = credits_of(graph, sources, Citations(graph, records=keys), keys)
        for record in batch:
            if len(credited := credits.get(record.key, {})) > 1 and len(names := names_of(record)) > 1:
                titles = titles_with_parents(graph, credited)
                if split := split_of(record, names, credited, titles):
                    yield split


def names_of(record: Authority) -> list[list[Name]]:
    """The record's names, grouped so that each group is the spellings of one name. The heading's group is first.

    Variants that belong to a related record are left out.
    """
    elsewhere = [name for name in record.related if name.relation in IDENTITIES or not name.relation]
    groups = [[record.heading]]
    for variant in sorted(record.variants[:MOST_NAMES], key=lambda name: name.relation not in IDENTITIES):
        fits = [max(compare_names(variant, name).closeness for name in group[:3]) for group in groups]
        if any(compare_names(variant, name).closeness > max(*fits, 0.6) for name in elsewhere):
            continue
        if max(fits) > 0 and (max(fits) > 0.5 or variant.relation not in IDENTITIES):
            groups[fits.index(max(fits))].append(variant)
        elif (like := next((group for group in groups if _is_form_of(variant, group[0])), None)) is not None:
            like.append(variant)
        else:
            groups.append([variant])
    return groups


def _is_form_of(variant: Name, name: Name) -> bool:
    """Whether the variant is just a changed, translated or misspelt form of the name, and so no pseudonym.

    A variant without a relation code can be a pseudonym only if it is a wholly different name.
    """
    ours, theirs = form_of(variant), form_of(name)
    if variant.relation in IDENTITIES:
        return name.relation is variant.relation and _likeness(ours.words, theirs.words) >= 80
    if variant.relation or ours.script != theirs.script or not any(not each.short for each in ours.words):
        return True
    words = [(one, other) for one in ours.words for other in theirs.words if not one.short and not other.short]
    return (
        any(compare_forenames(one, other) or _likeness((one,), (other,)) >= 70 for one, other in words)
        or _likeness(ours.surname, theirs.surname) >= _ALIKE
        or _likeness(ours.words, theirs.words) >= _ALIKE
    )


def _likeness(ours: tuple[Word, ...], theirs: tuple[Word, ...]) -> float:
    return fuzz.token_sort_ratio(*(" ".join(each.sound for each in words) for words in (ours, theirs)))


def split_of(
    record: Authority, names: list[list[Name]], credited: Mapping[str, Sequence[int]], titles: Mapping[str, TitleRecord]
) -> Split | None:
    """The record's identities with the titles of each.

    None if the titles use one name only, even if not the heading.
    """
    aliases = {
        str(place): Alias(str(place), group[0], tuple(group[1:]), pseudonym=_kind(record, group) is Relation.PSEUDONYM)
        for place, group in enumerate(names)
    }
    fields = name_fields({key: alias.names for key, alias in aliases.items()}, {"0": credited}, titles)
    rulings = rule_on_fields(fields, aliases, {})
    judged = [(field, rulings[field.record.key, field.position]) for field in fields]
    languages: dict[str, set[str]] = {}
    for field, ruling in judged:
        if len(named := field.named) == 1 and ruling.method != "majority":
            languages.setdefault(named[0], set()).add(field.language)
    used = {key for key in languages if key == "0" or aliases[key].heading.relation or _rivals(key, languages)}
    if len(used) < 2:
        return None
    held: dict[str, dict[str, SplitTitle]] = {key: {} for key in aliases if key in used or key == "0"}
    for field, ruling in judged:
        key = next((each for each in ruling.identities if each in held), "0")
        held[key].setdefault(field.record.key, _title(field, ruling, key))
    identities = [
        SplitIdentity(
            replace(aliases[key].heading, relation=Relation.UNSTATED),
            _kind(record, names[int(key)]),
            aliases[key].variants,
            tuple(own.values()),
        )
        for key, own in held.items()
    ]
    return Split(record, tuple(identities))


def _rivals(key: str, languages: Mapping[str, set[str]]) -> bool:
    """Whether this name is used in a language in which another name is used too.

    If not, a name without a relation code is taken for a translation, or another reading of the same characters.
    """
    others = set[str]().union(*(some for other, some in languages.items() if other != key))
    return not languages[key].isdisjoint(others) or "" in languages[key] | others


def _kind(record: Authority, group: list[Name]) -> Relation:
    """Whether a group of names is the real name or a pseudonym.

    The GND marks an unsplit record as a pseudonym's whichever name is its heading, so only the variants' codes tell.
    """
    if group[0] is not record.heading:
        return {Relation.UNSTATED: Relation.OTHER_IDENTITY, Relation.SHARED_PSEUDONYM: Relation.PSEUDONYM}.get(
            group[0].relation, group[0].relation
        )
    relations = {name.relation for name in (*record.variants, *record.related)}
    if Relation.REAL_NAME in relations:
        return Relation.PSEUDONYM
    return Relation.REAL_NAME if Relation.PSEUDONYM in relations else Relation.OTHER_IDENTITY


def _title(field: NameField, ruling: FieldRuling, key: str) -> SplitTitle:
    status = Status.RIGHT if key == "0" else Status.MOVED
    if ruling.doubt or ruling.identities[:1] != (key,):
        status = Status.REVIEW if ruling.doubt else Status.UNDECIDABLE
    printed = next((each.span.printed for each in field.occurrences if each.identities), "")
    text = "".join(title.text for title in field.record.titles[:1])
    return SplitTitle(field.record.key, text, field.record.year, status, ruling.reason or f"the book names {printed}")

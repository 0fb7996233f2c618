"""Which of a person's identities one title record names, taken by itself."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from ...ontology.names import compare_names, fold
from ...ontology.records import Name, TitleKind, TitleRecord
from .statements import Place, places_of
from .wording import Part, Wording, part_of, read

STATEMENT, TITLE, PARENT = "statement", "title", "parent"
MOST_NAMES = 300
_MOST_OTHERS = 30
_WRITING_AS = re.compile(r"\b(?:as|als|som|como|pseud\w*|(?:name|namen|nom)(?: de| von| of)?)(?: de)?$")

Names = Mapping[str, Sequence[Name]]  # of each identity, the heading first


class Sighting(NamedTuple):
    """A name on the book."""

    identities: tuple[str, ...]  # several where it fits them equally, none where it has a stranger's forename
    name: Name  # the heading or variant that fits
    place: Place
    where: str
    sure: bool
    writing_as: bool = False  # it is introduced as the name that was used


def sorted_out(names: Names) -> dict[str, list[Name]]:
    """A split often leaves the other identity's names behind as variants. They count for the heading that they fit."""
    found = {key: [own[0]] for key, own in names.items()}
    for key, own in names.items():
        for variant in own[1:MOST_NAMES]:
            fits = {other: compare_names(variant, theirs[0]).closeness for other, theirs in names.items()}
            best = max(fits, key=fits.__getitem__)
            found[best if fits[best] >= 0.6 and fits[best] > fits[key] else key].append(variant)
    return found


def sight(
    record: TitleRecord, position: int, names: Names, parent: TitleRecord | None = None, kin: Iterable[int] = ()
) -> list[Sighting]:
    """From the first source that has a sure one; otherwise the doubtful ones. `kin` are the person's other fields."""
    part, own = part_of(record.mentions[position]), {position, *kin}
    others = [each.name for at, each in enumerate(record.mentions) if at not in own and each.entry != "subject"]
    by_part = len({part_of(record.mentions[at]) for at in own} - {Part.UNSTATED}) > 1
    doubtful: list[Sighting] = []
    for where, wording in _sources(record, parent):
        found = _in_wording(wording, where, names, others[:_MOST_OTHERS])
        fitting = [each for each in found if _plays(part, each.place, wording, by_part)]
        if any(each.sure for each in fitting):
            # With no field for the other part, "A, translated by B" may be one more way to say "writing as".
            return [each for each in found if each.sure and (each in fitting or (each.place.whole and not by_part))]
        doubtful += fitting
        doubtful += (each._replace(sure=False) for each in found if each not in fitting and each.place.whole)
    return doubtful


def _plays(part: Part, place: Place, wording: Wording, by_part: bool) -> bool:
    """Whether the name can be meant for a field. Fields and statements word parts loosely, so a full name mostly is.

    `by_part` is for a person with fields for several parts, each of which may have its own name.
    """
    told = place.part
    if not part or part & (told or Part.CREATOR):
        return True
    if by_part or wording.is_title:
        return False
    if Part.CREATOR not in part:
        return place.whole or not told
    return bool(told & (Part.EDITOR | Part.ILLUSTRATOR if place.whole else Part.EDITOR)) and place.first < place.last


def _sources(record: TitleRecord, parent: TitleRecord | None) -> Iterator[tuple[str, Wording]]:
    yield STATEMENT, read(record.responsibility)
    yield TITLE, _title(record)
    yield PARENT, read(record.parent_responsibility)
    if parent:
        yield PARENT, read(parent.responsibility)
        yield PARENT, _title(parent)
    elif record.parent or record.part or record.parent_responsibility:
        yield PARENT, read(" ; ".join(record.series), is_title=True)


def _title(record: TitleRecord) -> Wording:
    proper = [title for title in record.titles if title.kind is TitleKind.PROPER][:1]
    return read(" : ".join([*(f"{title.text} : {title.subtitle}" for title in proper), record.part]), is_title=True)


def _in_wording(wording: Wording, where: str, names: Names, others: Sequence[Name]) -> list[Sighting]:
    """Where names overlap, the one that fits best and explains most words takes the place."""
    ranked = sorted(
        (
            (_rank(place) - 0.02 * bool(at), key, at, place)
            for key, own in names.items()
            for at, name in enumerate(own)
            for place in places_of(name, wording)
        ),
        key=lambda each: (-each[0], each[1], each[2], each[3].first),
    )
    rivals = [place for name in others for place in places_of(name, wording) if place.fit] if ranked else []
    found: list[Sighting] = []
    for rank, key, at, place in ranked:
        if any(_overlap(place, each.place) for each in found):
            continue
        if any(_takes(rival, place) for rival in rivals):
            continue
        equals = {other for their, other, _, there in ranked if their > rank - 0.015 and _overlap(place, there)}
        lead = fold(wording.text[: wording.tokens[place.first].start])
        identities = tuple(sorted(equals)) if place.fit else ()
        found.append(Sighting(identities, names[key][at], place, where, place.sure, bool(_WRITING_AS.search(lead))))
    return sorted(found, key=lambda each: each.place.first)


def _takes(rival: Place, place: Place) -> bool:
    """Another person of the record explains the words better. `Leo & Susanna Bigger` has room for both."""
    if not _overlap(place, rival) or place.first < rival.first:
        return False
    return _rank(rival) > _rank(place) or (_rank(rival) == _rank(place) and place.fit < 0.9)


def _rank(place: Place) -> float:
    return place.fit and place.fit + 0.05 * (place.last - place.first)


def _overlap(one: Place, other: Place) -> bool:
    return one.first <= other.last and other.first <= one.last


def identities_named(sightings: Iterable[Sighting]) -> list[str]:
    """Those that are named beyond doubt, in the order of the text."""
    return list(dict.fromkeys(each.identities[0] for each in sightings if each.sure and len(each.identities) == 1))

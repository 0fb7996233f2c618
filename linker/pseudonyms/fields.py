"""A person's identities, and the name fields that hang on them, as far as one record tells."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ...ontology.records import Authority, Mention, Name, Relation, TitleRecord
from .editions import Vote
from .names_on_title import Names, Sighting, identities_named, sight
from .wording import Part, part_of


class Alias(NamedTuple):
    """One identity that a title may belong to."""

    key: str  # its record's, or without one its heading
    heading: Name
    variants: tuple[Name, ...] = ()
    record: Authority | None = None
    pseudonym: bool = False

    @property
    def names(self) -> tuple[Name, ...]:
        return (self.heading, *self.variants)


def alias_of(record: Authority, relation: Relation = Relation.UNSTATED) -> Alias:
    pseudonym = bool(record.identity) or relation in (Relation.PSEUDONYM, Relation.SHARED_PSEUDONYM)
    return Alias(record.key, record.heading, record.variants, record, pseudonym)


class NameField(NamedTuple):
    record: TitleRecord
    position: int
    former: str  # the identity that the library links
    sightings: list[Sighting]
    beside: Mapping[int, str]  # the record's other fields for this person, and what they link

    @property
    def mention(self) -> Mention:
        return self.record.mentions[self.position]

    @property
    def named(self) -> list[str]:
        return identities_named(self.sightings)

    @property
    def language(self) -> str:
        return "".join(self.record.languages[:1])

    @property
    def part(self) -> Part:
        """The field's relators tell best, then the statement's wording, then the kind of entry."""
        told = [each.place.part for each in self.sightings if each.sure and each.identities]
        if self.mention.roles or not told:
            return part_of(self.mention)
        return told[0] or Part.CREATOR

    def vote(self, identity: str) -> Vote:
        return Vote(self.record.key, identity, self.record.year, self.language)


def name_fields(
    names: Names, credits: Mapping[str, Mapping[str, Iterable[int]]], titles: Mapping[str, TitleRecord]
) -> list[NameField]:
    """`credits` gives the titles and positions for each identity. A book says nothing on the name of its subject."""
    linked: dict[str, dict[int, str]] = defaultdict(dict)
    for key in names:
        for title, positions in credits.get(key, {}).items():
            if (record := titles.get(title)) and not record.name_title:
                linked[title].update((at, key) for at in positions if record.mentions[at].entry != "subject")
    found: list[NameField] = []
    for title, fields in sorted(linked.items()):
        record = titles[title]
        for at, former in sorted(fields.items()):
            beside = {other: key for other, key in fields.items() if other != at}
            found.append(
                NameField(record, at, former, sight(record, at, names, titles.get(record.parent), beside), beside)
            )
    return found

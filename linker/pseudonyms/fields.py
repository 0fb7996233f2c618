"""A person's identities, and the name fields of title records that link to them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ...ontology.records import Authority, Mention, Name, Relation, TitleRecord
from .editions import Vote
from .names_on_title import NameOccurrence, Names, find_names, identities_named
from .tokens import Role, role_of


class Alias(NamedTuple):
    """One identity that a title may belong to."""

    key: str  # the key of its record or, if none is loaded, its heading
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
    """A name field that links to one of the identities, with the names found in its title record."""

    record: TitleRecord
    position: int
    former: str  # the identity that the library links
    occurrences: list[NameOccurrence]
    beside: Mapping[int, str]  # the record's other fields for this person, and what they link

    @property
    def mention(self) -> Mention:
        return self.record.mentions[self.position]

    @property
    def named(self) -> list[str]:
        return identities_named(self.occurrences)

    @property
    def language(self) -> str:
        return "".join(self.record.languages[:1])

    @property
    def role(self) -> Role:
        """The person's role: by the relators, else by the statement of responsibility, else by the kind of entry."""
        told = [each.span.role for each in self.occurrences if each.sure and each.identities]
        if self.mention.roles or not told:
            return role_of(self.mention)
        return told[0] or Role.CREATOR

    def vote(self, identity: str) -> Vote:
        return Vote(self.record.key, identity, self.record.year, self.language)


def name_fields(
    names: Names, credits: Mapping[str, Mapping[str, Iterable[int]]], titles: Mapping[str, TitleRecord]
) -> list[NameField]:
    """The fields that link to these identities. `credits` gives each identity's titles, with the fields' positions.

    Subject fields are left out: a book does not show under which identity its subject should be entered.
    """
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
                NameField(record, at, former, find_names(record, at, names, titles.get(record.parent), beside), beside)
            )
    return found

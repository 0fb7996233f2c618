"""Make the title links for one family of authority records. This runs in the workers, without the graph."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from ...ontology.links import Evidence
from ...ontology.records import Authority, Name, Relation, TitleRecord
from ...ontology.title_links import CandidateAuthority, Status, TitleLink
from ..core.credits import Credits
from .editions import in_order
from .fields import Alias, NameField, alias_of, name_fields
from .names_on_title import PARENT, STATEMENT, TITLE, reassign_variants
from .namesake_check import TraitProfile, born_too_late, name_used, namesakes_called, profile, rival
from .persons import SeeAlsoStep, has_several_writers, reach
from .rulings import FieldPosition, FieldRuling, rule_on_fields
from .tokens import role_of

METHOD = "pseudonym"
_SOURCES = {STATEMENT: "statement of responsibility", TITLE: "title", PARENT: "multi-part work"}
_MOST_EDITIONS_SHOWN = 6


@dataclass(frozen=True)
class Family:
    """Records that see-also tracings connect: one person's identities, or persons who share a pseudonym."""

    records: dict[str, Authority]
    steps: dict[str, list[SeeAlsoStep[str]]]
    namesakes: dict[str, Authority]
    credits: Credits  # the linked titles of `records` and of `namesakes`
    titles: dict[str, TitleRecord]  # with their parents
    decided: dict[FieldPosition, str]
    time: str


def judge(family: Family) -> list[TitleLink]:
    """A result for each field that links to one of the family's identities: right, moved, to review or undecidable."""
    identity_sets: dict[tuple[frozenset[str], bool], tuple[dict[str, Alias], set[str]]] = {}
    for key in sorted(family.records):
        aliases = _aliases(family, key)
        if len(aliases) > 1:
            identity_set = frozenset(aliases), has_several_writers(family.steps[key])
            identity_sets.setdefault(identity_set, (aliases, set()))[1].add(key)
    namesakes = [_profile(family, [record]) for _, record in sorted(family.namesakes.items())]
    links: list[TitleLink] = []
    for (_, shared), (aliases, anchors) in identity_sets.items():
        names = reassign_variants({key: alias.names for key, alias in aliases.items()})
        fields = name_fields(names, family.credits, family.titles)
        rulings = rule_on_fields(
            fields, aliases, {where: key for where, key in family.decided.items() if key in aliases}
        )
        records = [alias.record for alias in aliases.values() if alias.record]
        bearers = {name: namesakes_called(name, namesakes) for name in set(map(name_used, fields))}
        own = _profile(family, records) if any(bearers.values()) else profile(records, ())
        builder = _LinkBuilder(aliases, shared, own, bearers, family.time)
        links += (
            builder.link(each, rulings[each.record.key, each.position]) for each in fields if each.former in anchors
        )
    return links


def _aliases(family: Family, key: str) -> dict[str, Alias]:
    found = {key: alias_of(family.records[key])}
    for (_, see_also, _), relation, _ in reach(key, family.steps.__getitem__):
        pseudonym = relation is not Relation.REAL_NAME
        alias = (
            alias_of(see_also.target, relation)
            if see_also.target
            else Alias(see_also.name.text, see_also.name, pseudonym=pseudonym)
        )
        found.setdefault(alias.key, alias)
    return found


def _profile(family: Family, records: Sequence[Authority]) -> TraitProfile:
    credited: dict[str, set[int]] = {}
    for record in records:
        for title, positions in family.credits.get(record.key, {}).items():
            credited.setdefault(title, set()).update(positions)
    return profile(records, ((family.titles[key], at) for key, at in credited.items() if key in family.titles))


@dataclass(frozen=True)
class _LinkBuilder:
    """Turns the rulings for one set of identities into title links, after checking them against namesakes."""

    aliases: Mapping[str, Alias]
    shared: bool  # the titles link to a shared pseudonym, and the other aliases are its writers
    own: TraitProfile
    bearers: Mapping[Name, Sequence[TraitProfile]]  # the namesakes under each name that is used
    time: str

    def link(self, field: NameField, ruling: FieldRuling) -> TitleLink:
        ruling = self._checked(field, ruling)
        evidence = tuple(self._evidence(field, ruling))
        candidates: list[CandidateAuthority] = []
        if other := rival(field, self.own, self.bearers[name_used(field)]):
            reason = f"the title fits {other.record.heading.text} better, who is another person"
            ruling = FieldRuling("another person", ruling.identities, True, reason)
            evidence += other.evidence
            candidates.append(
                CandidateAuthority(other.record.key, other.record.heading.text, ruling.score, other.evidence)
            )
        elif (born := born_too_late(self.own.records, field.record.year)) is not None:
            reason = f"it appeared in {field.record.year}, and the person was born in {born}"
            ruling = FieldRuling("another person", ruling.identities, True, reason)
        meant = "".join(ruling.identities[:1])
        status = Status.RIGHT if meant == field.former else Status.MOVED if meant else Status.UNDECIDABLE
        if ruling.doubt:
            status = Status.REVIEW
            for key in dict.fromkeys((*ruling.identities, field.former)):
                if self.aliases[key].record:
                    score = ruling.score / (1 + len(candidates))
                    lines = tuple(line for line in evidence if line.right == self.aliases[key].heading.text)
                    candidates.append(CandidateAuthority(key, self.aliases[key].heading.text, score, lines))
        return TitleLink(
            field.record.key,
            field.position,
            field.mention.name,
            status,
            meant if status is Status.MOVED else "",
            field.former,
            f"{METHOD}: {ruling.method}" if ruling.method else METHOD,
            ruling.score,
            self.time,
            evidence,
            tuple(candidates),
            ruling.reason or f"the {_SOURCES[ruling.method]} names {self.aliases[meant].heading.plain}",
        )

    def _checked(self, field: NameField, ruling: FieldRuling) -> FieldRuling:
        """The ruling, or a weaker one if something forbids the move that it asks for."""
        if ruling.doubt or not ruling.identities or ruling.identities[0] == field.former:
            return ruling
        alias = self.aliases[ruling.identities[0]]
        if alias.record is None:
            return FieldRuling("", reason=f"it belongs to {alias.heading.text}, whose record is not loaded")
        if self.shared:
            reason = "the book names a writer, and not the shared pseudonym"
            return ruling._replace(method="shared pseudonym", doubt=True, reason=reason)
        roles = (role_of(field.record.mentions[at]) for at, key in field.beside.items() if key == alias.key)
        own = role_of(field.mention)
        if not any(not role or not own or role & own for role in roles):
            return ruling
        # The cataloguer has given both identities on purpose.
        reason = f"another field links {alias.heading.plain} already"
        if field.mention.entry == "main":
            return ruling._replace(method="two fields", doubt=True, reason=reason)
        return FieldRuling("", reason=reason)

    def _evidence(self, field: NameField, ruling: FieldRuling) -> Iterator[Evidence]:
        """The lines of evidence. A name on the book weighs as much as it fits, and each other edition weighs 1.

        The weight is negative for those that name another identity than the ruling does.
        """
        meant = ruling.identities[:1] or (field.former,)
        for each in field.occurrences:
            for key in each.identities:
                heading = self.aliases[key].heading
                weight = round(each.span.fit if key in meant else -each.span.fit, 2)
                note = "" if each.name == heading else f"by the variant {each.name.plain}"
                yield Evidence(_SOURCES[each.where], weight, each.span.printed, heading.text, note)
        votes = [
            vote for vote in in_order(ruling.outcome.votes if ruling.outcome else ()) if vote.title != field.record.key
        ]
        for key in dict.fromkeys(vote.identity for vote in votes):
            own = [vote for vote in votes if vote.identity == key]
            shown = [
                " ".join(filter(None, (vote.title, vote.language, str(vote.year or ""))))
                for vote in own[:_MOST_EDITIONS_SHOWN]
            ]
            text = ", ".join(shown) + (f" and {len(own) - len(shown)} more" if len(own) > len(shown) else "")
            weight = float(len(own) if key in meant else -len(own))
            yield Evidence("other editions", weight, text, self.aliases[key].heading.text)

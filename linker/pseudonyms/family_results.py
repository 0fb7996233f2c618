"""The results for the titles of one family of records. This is the part that runs in the workers."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from ...ontology.links import Evidence
from ...ontology.records import Authority, Name, Relation, TitleRecord
from ...ontology.title_links import CandidateAuthority, Status, TitleLink
from ..core.credits import Credits
from .editions import in_order
from .fields import Alias, NameField, alias_of, name_fields
from .names_on_title import PARENT, STATEMENT, TITLE, sorted_out
from .namesake_check import Profile, bearing, born_too_late, name_used, profile, rival
from .persons import Step, has_several_writers, reach
from .rulings import Ruling, Where, rule
from .wording import part_of

METHOD = "pseudonym"
_SOURCES = {STATEMENT: "statement of responsibility", TITLE: "title", PARENT: "multi-part work"}
_MOST_EDITIONS_SHOWN = 6


@dataclass(frozen=True)
class Family:
    """Records that tracings hold together: one person, or several who share a pseudonym."""

    records: dict[str, Authority]
    steps: dict[str, list[Step[str]]]
    namesakes: dict[str, Authority]
    credits: Credits  # of both
    titles: dict[str, TitleRecord]  # with their parents
    decided: dict[Where, str]
    time: str


def judge(family: Family) -> list[TitleLink]:
    circles: dict[tuple[frozenset[str], bool], tuple[dict[str, Alias], set[str]]] = {}
    for key in sorted(family.records):
        aliases = _aliases(family, key)
        if len(aliases) > 1:
            circle = frozenset(aliases), has_several_writers(family.steps[key])
            circles.setdefault(circle, (aliases, set()))[1].add(key)
    namesakes = [_profile(family, [record]) for _, record in sorted(family.namesakes.items())]
    links: list[TitleLink] = []
    for (_, shared), (aliases, anchors) in circles.items():
        names = sorted_out({key: alias.names for key, alias in aliases.items()})
        fields = name_fields(names, family.credits, family.titles)
        rulings = rule(fields, aliases, {where: key for where, key in family.decided.items() if key in aliases})
        records = [alias.record for alias in aliases.values() if alias.record]
        bearers = {name: bearing(name, namesakes) for name in set(map(name_used, fields))}
        own = _profile(family, records) if any(bearers.values()) else profile(records, ())
        judging = _Judging(aliases, shared, own, bearers, family.time)
        links += (
            judging.link(each, rulings[each.record.key, each.position]) for each in fields if each.former in anchors
        )
    return links


def _aliases(family: Family, key: str) -> dict[str, Alias]:
    found = {key: alias_of(family.records[key])}
    for (_, tie, _), relation, _ in reach(key, family.steps.__getitem__):
        pseudonym = relation is not Relation.REAL_NAME
        alias = alias_of(tie.target, relation) if tie.target else Alias(tie.name.text, tie.name, pseudonym=pseudonym)
        found.setdefault(alias.key, alias)
    return found


def _profile(family: Family, records: Sequence[Authority]) -> Profile:
    credited: dict[str, set[int]] = {}
    for record in records:
        for title, positions in family.credits.get(record.key, {}).items():
            credited.setdefault(title, set()).update(positions)
    return profile(records, ((family.titles[key], at) for key, at in credited.items() if key in family.titles))


@dataclass(frozen=True)
class _Judging:
    aliases: Mapping[str, Alias]
    shared: bool  # the titles hang on a shared pseudonym, and the other aliases are its writers
    own: Profile
    bearers: Mapping[Name, Sequence[Profile]]  # the namesakes under each name that is used
    time: str

    def link(self, field: NameField, ruling: Ruling) -> TitleLink:
        ruling = self._checked(field, ruling)
        evidence = tuple(self._evidence(field, ruling))
        candidates: list[CandidateAuthority] = []
        if other := rival(field, self.own, self.bearers[name_used(field)]):
            reason = f"the title fits {other.record.heading.text} better, who is another person"
            ruling = Ruling("another person", ruling.identities, True, reason)
            evidence += other.evidence
            candidates.append(
                CandidateAuthority(other.record.key, other.record.heading.text, ruling.score, other.evidence)
            )
        elif (born := born_too_late(self.own.records, field.record.year)) is not None:
            reason = f"it appeared in {field.record.year}, and the person was born in {born}"
            ruling = Ruling("another person", ruling.identities, True, reason)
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

    def _checked(self, field: NameField, ruling: Ruling) -> Ruling:
        """What stands in the way of a move."""
        if ruling.doubt or not ruling.identities or ruling.identities[0] == field.former:
            return ruling
        alias = self.aliases[ruling.identities[0]]
        if alias.record is None:
            return Ruling("", reason=f"it belongs to {alias.heading.text}, whose record is not loaded")
        if self.shared:
            reason = "the book names a writer, and not the shared pseudonym"
            return ruling._replace(method="shared pseudonym", doubt=True, reason=reason)
        parts = (part_of(field.record.mentions[at]) for at, key in field.beside.items() if key == alias.key)
        own = part_of(field.mention)
        if not any(not part or not own or part & own for part in parts):
            return ruling
        # The cataloguer has given both identities on purpose.
        reason = f"another field links {alias.heading.plain} already"
        if field.mention.entry == "main":
            return ruling._replace(method="two fields", doubt=True, reason=reason)
        return Ruling("", reason=reason)

    def _evidence(self, field: NameField, ruling: Ruling) -> Iterator[Evidence]:
        """A name weighs by how well it fits, and an edition 1. Both count against where they name another identity."""
        meant = ruling.identities[:1] or (field.former,)
        for each in field.sightings:
            for key in each.identities:
                heading = self.aliases[key].heading
                weight = round(each.place.fit if key in meant else -each.place.fit, 2)
                note = "" if each.name == heading else f"by the variant {each.name.plain}"
                yield Evidence(_SOURCES[each.where], weight, each.place.printed, heading.text, note)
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

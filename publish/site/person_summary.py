"""A short description of a person, with the facts that tell namesakes apart."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from msgspec.structs import replace

from ...cypher.stored.clusters import clusters, placements
from ...ontology.clusters import Cluster
from ...ontology.dates import dates_text, merge_dates
from ...ontology.enhanced import TITLE_ELEMENTS, EnhancedAuthority
from ...ontology.names import script_of
from ...ontology.records import LifeDates, Span
from ..web.service import graph, service
from . import merged_values
from .addresses import cookie
from .languages import language
from .wording import dates_phrase


def years(dates: LifeDates) -> str:
    def rough(span: Span | None) -> Span | None:
        return span and replace(span, month=0, day=0)

    text = dates_text(LifeDates(rough(dates.born), rough(dates.died), rough(dates.active)))
    return dates_phrase(text.replace("–", " – ").strip() if " or " in text else text)


def in_order(members: Sequence[EnhancedAuthority]) -> list[EnhancedAuthority]:
    """The members in the order in which to show them.

    First comes the visitor's library, then those of the visitor's language, then headings in Latin script, then the
    heading that most agree on, then the fullest record.
    """
    chosen, spoken, sources = cookie("library"), language(), service().uris.sources
    forms = Counter(member.authority.heading.plain for member in members)

    def rank(member: EnhancedAuthority) -> tuple[int, ...]:
        code, form = member.authority.source, member.authority.heading.plain
        foreign = sources.get(code).language.partition("-")[0] != spoken
        size = len(member.records) + len(member.authority.variants)
        return code != chosen, foreign, script_of(form) != "Latn", -forms[form], -size

    return sorted(members, key=rank)


def distinct(texts: Iterable[str]) -> list[str]:
    found: dict[str, str] = {}
    for text in filter(None, texts):
        found.setdefault(text.casefold(), text)
    return list(found.values())


@dataclass(frozen=True)
class PersonSummary:
    """The name, dates and other facts to show for a cluster, or for one of its records."""

    id: int | None
    members: Sequence[EnhancedAuthority]

    @property
    def name(self) -> str:
        return self.members[0].authority.heading.undated

    @cached_property
    def dates(self) -> LifeDates:
        return merge_dates(*(member.authority.dates for member in self.members))

    @property
    def years(self) -> str:
        return years(self.dates)

    @property
    def occupations(self) -> list[str]:
        """The occupations of one record only, since the others say the same in another language."""
        return next((distinct(own) for member in self.members if (own := member.authority.occupations)), list[str]())

    @property
    def affiliation(self) -> str:
        return next((text for member in self.members for text in member.authority.affiliations), "")

    @property
    def best_known(self) -> str:
        commonest = [
            EnhancedAuthority(member.authority, {each: member.elements.get(each, ())[:12] for each in TITLE_ELEMENTS})
            for member in self.members
        ]
        return next((title.text for title in merged_values.titles(commonest)), "")

    @property
    def published(self) -> str:
        known = [year for each in self.members for year in (each.first_published, each.last_published) if year]
        return "–".join(dict.fromkeys(map(str, (min(known), max(known))))) if known else ""

    @property
    def other_forms(self) -> list[str]:
        return distinct(member.authority.heading.undated for member in self.members)[1:]

    @property
    def sources(self) -> list[str]:
        return sorted({member.authority.source for member in self.members})

    @property
    def title_records(self) -> int:
        return len({key for member in self.members for key in member.records})


def person_summary(cluster: Cluster) -> PersonSummary:
    return PersonSummary(cluster.id, in_order(cluster.members))


def person_summaries(ids: Sequence[int]) -> list[PersonSummary]:
    """The summaries of the live clusters among these, in the order given. An index may be a moment behind the graph."""
    found = clusters(graph(), ids)
    return [person_summary(found[number]) for number in dict.fromkeys(ids) if number in found and found[number].members]


def record_summaries(keys: Iterable[str]) -> dict[str, PersonSummary]:
    """A summary of each published record by itself, with the id of its cluster."""
    wanted = set(keys)
    found = clusters(graph(), placements(graph(), wanted).values()).values()
    return {each.key: PersonSummary(one.id, [each]) for one in found for each in one.members if each.key in wanted}

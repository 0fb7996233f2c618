"""The name fields and the persons of one block, and the comparison of each field with those persons."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from msgspec.structs import replace

from ...cypher.stored.records import decode_authority
from ...ontology.dates import parse_life_dates
from ...ontology.records import Mention, Name, source_of
from ..kinds.person.life_dates import date_conflict
from ..kinds.person.weights import Weights
from .blocks import Block, TitleTask, profile_titles
from .decisions import final_decision
from .evidence import Frequencies, observe_name, observe_title
from .features import TitleFeatures, decode_features, numbers
from .names import AGREEING, best_agreement
from .persons import records_of, too_young
from .profiles import TitleProfile, own_name
from .self_citation import networks
from .weights import TitleObservation

# With more namesakes than this, only those who share a work, a co-author or a date with the field are compared in full.
CROWD = 50


class UnlinkedField(NamedTuple):
    """A name field to which the library has given no link."""

    title: str
    position: int
    features: TitleFeatures
    work: str
    excluded: set[str]  # the authorities that cataloguers have ruled out

    @property
    def mention(self) -> Mention:
        return self.features.mentions[self.position]

    @property
    def work_keys(self) -> list[str]:
        return [self.work, *(element for element in self.features.elements if element[0] == "t")]


class PersonMatch(NamedTuple):
    """A person whose name agrees with a field's. With an `objection`, the person is ruled out nonetheless."""

    person: TitleProfile
    closeness: float
    observations: list[TitleObservation]
    objection: str = ""


class DecodedTask:
    """A task's records, decoded once."""

    def __init__(self, task: TitleTask) -> None:
        self.task = task
        self.title_features = {key: decode_features(text) for key, text in task.title_features.items()}
        self.authorities = {key: decode_authority(text) for key, text in task.authorities.items()}
        self.rarity = Frequencies(task.counts)
        self.places: dict[str, list[tuple[str, int]]] = defaultdict(list)
        for title, features in sorted(self.title_features.items()):
            for position, key in enumerate(features.names):
                self.places[key].append((title, position))

    def work(self, title: str) -> str:
        """The key of the title's work.

        A record without others counts as a work, since another of its fields may be linked.
        """
        membership = self.task.memberships.get(title)
        return f"={(membership and membership.work) or title}"

    def ruling(self, title: str, position: int) -> tuple[str | None, set[str]]:
        """The authority that a cataloguer has chosen (empty for none), and those ruled out."""
        name = self.title_features[title].mentions[position].name
        final, excluded = final_decision(self.task.decided.get(title, ()), position, name)
        return final and (final.authority if final.ruling == "same" else ""), excluded


class Namesakes:
    """The persons under one name key, each with their linked titles, and the unlinked fields under that key."""

    def __init__(self, decoded: DecodedTask, block: Block, weights: Weights) -> None:
        self.decoded, self.block, self.weights = decoded, block, weights
        self.persons: list[TitleProfile] = []
        self.linked: dict[tuple[str, int], TitleProfile] = {}  # by a library or a cataloguer
        self.unlinked: list[UnlinkedField] = []  # without a link in the record, whatever a cataloguer has decided
        self._matches: dict[Mention, dict[TitleProfile, PersonMatch]] = {}
        self._crowds: dict[Mention, float] = {}
        self._networks: dict[Mention, dict[str, str]] = {}
        self._holders: dict[str, list[TitleProfile]] | None = None
        self._sort_fields(self._read_persons())

    def _read_persons(self) -> set[tuple[str, int]]:
        """Build the persons' profiles.

        Returns the fields that the libraries have linked, by number or by unique heading.
        """
        decoded, credits = self.decoded, self.decoded.task.credits
        attached: set[tuple[str, int]] = set()
        here = set(self.block.titles)
        for members in self.block.persons:
            person = TitleProfile(records_of(members, decoded.authorities), decoded.task.preferred)
            self.persons.append(person)
            for member in members:
                credited = credits.get(member, {})
                for title in sorted(here.intersection(credited).union(profile_titles(credits, member))):
                    attached.update((title, position) for position in credited[title])
                    sound = [at for at in credited[title] if self._is_evidence(title, at, person)]
                    self._link(person, title, sound)
        return attached

    def _is_evidence(self, title: str, position: int, person: TitleProfile) -> bool:
        """Whether a library's link counts as evidence: not if a machine made it, or a cataloguer has overruled it."""
        chosen, excluded = self.decoded.ruling(title, position)
        if chosen:
            return chosen in person.keys
        return not self.decoded.title_features[title].mentions[position].machine_process and excluded.isdisjoint(
            person.keys
        )

    def _link(self, person: TitleProfile, title: str, positions: list[int]) -> None:
        if positions:
            person.add(title, self.decoded.title_features[title], positions, self.decoded.work(title))
            self.linked.update(((title, position), person) for position in positions)

    def _sort_fields(self, attached: set[tuple[str, int]]) -> None:
        """Collect the unlinked fields, and add the others to the profiles of the persons whom they cite."""
        decoded = self.decoded
        by_key = {key: person for person in self.persons for key in person.keys}
        sources = set(map(source_of, by_key))
        for title, position in decoded.places[self.block.key]:
            features = decoded.title_features[title]
            mention = features.mentions[position]
            chosen, excluded = decoded.ruling(title, position)
            if (title, position) not in attached and not mention.name.links:
                self.unlinked.append(UnlinkedField(title, position, features, decoded.work(title), excluded))
            cited = () if (title, position) in attached or mention.machine_process else mention.name.links
            # Another number from the same file is another person, even if that record is not loaded.
            key = chosen or next((link for link in cited if source_of(link) in sources and link not in excluded), "")
            if key and (title, position) not in self.linked and source_of(key) in sources:
                if key not in by_key:
                    by_key[key] = TitleProfile((), (), key)
                    by_key[key].headings = by_key[key].forms = [replace(mention.name, links=())]
                    self.persons.append(by_key[key])
                self._link(by_key[key], title, [position])

    def add_machine_link(self, field: UnlinkedField, person: TitleProfile) -> None:
        """Add a title that this run has linked to the person's profile, as evidence for other fields."""
        person.add(field.title, field.features, [field.position], field.work, by_machine=True)
        self._holders = None

    def matches(self, field: UnlinkedField) -> tuple[list[PersonMatch], float]:
        """The persons to compare with a field, and the summed odds of the namesakes left out for being too many."""
        written = Mention(field.mention.name, other_scripts=field.mention.other_scripts)
        if written not in self._matches:
            self._matches[written] = found = dict(self._agreeing(written))
            self._crowds[written] = sum(map(self._odds, found.values()))
        found = self._matches[written]
        if len(found) <= CROWD:
            return [self._checked(field, match) for match in found.values()], 0.0
        chosen = [found[person] for person in self._shortlist(field) if person in found][:CROWD]
        crowd = max(self._crowds[written] - sum(map(self._odds, chosen)), 0.0)
        return [self._checked(field, match) for match in chosen], crowd

    def _odds(self, match: PersonMatch) -> float:
        return 0.0 if match.objection else math.exp(sum(each.weight(self.weights) for each in match.observations))

    def _agreeing(self, written: Mention) -> Iterable[tuple[TitleProfile, PersonMatch]]:
        dates = parse_life_dates(written.name.dates) if written.name.dates else None
        for person in self.persons:
            agreement, form = best_agreement(written, person.forms)
            if form and agreement.closeness >= AGREEING:
                seen = observe_name(written.name, agreement, form, person, self.decoded.rarity)
                lives = [each.dates for each in person.records] or [parse_life_dates(form.dates)]
                conflict = next(filter(None, (date_conflict(dates, each) for each in lives)), "") if dates else ""
                yield person, PersonMatch(person, agreement.closeness, seen, conflict)

    def _shortlist(self, field: UnlinkedField) -> list[TitleProfile]:
        if self._holders is None:
            self._holders = defaultdict(list)
            for person in self.persons:
                births = (f"*{born.earliest}" for each in person.records if (born := each.dates.born))
                coauthors = (element for element in person.elements if element[0] == "a")
                for key in {*person.works, *person.works_about, *person.listed, *person.dois, *coauthors, *births}:
                    self._holders[key].append(person)
        born = parse_life_dates(field.mention.name.dates).born
        network = self._network(field)
        own = {network[doi] for doi in field.features.dois if doi in network}
        cited = [doi for doi, first in network.items() if first in own] if own else []
        votes: Counter[TitleProfile] = Counter()
        for key in {*field.features.elements, *cited, f"*{born and born.earliest}"} - {own_name(field.mention.name)}:
            if len(holders := self._holders.get(key, ())) <= CROWD:
                votes.update(holders)
        for key in field.work_keys:
            votes.update(dict.fromkeys(self._holders.get(key, ())[:CROWD], 1000))
        return sorted(votes, key=lambda person: (-votes[person], person.key))

    def _checked(self, field: UnlinkedField, match: PersonMatch) -> PersonMatch:
        """The match with the objection, if any, that this particular title raises."""
        mention, person = field.mention, match.person
        objection = match.objection or too_young(
            person.records, field.features.year, subject=mention.entry == "subject"
        )
        for number in numbers(mention.identifiers) - person.numbers:
            if number.startswith("orcid:") and any(each.startswith("orcid:") for each in person.numbers):
                objection = "the authority has another ORCID"
        for position in person.titles.get(field.title, ()):
            other = field.features.mentions[position]
            if (other.roles, other.entry == "subject") == (mention.roles, mention.entry == "subject"):
                objection = "the record names this person in another field"
        if not field.excluded.isdisjoint(person.keys):
            objection = "a cataloguer has ruled this authority out"
        return match._replace(objection=objection)

    def observe(self, field: UnlinkedField, match: PersonMatch) -> list[TitleObservation]:
        """All the evidence on whether the field means this person."""
        found = [*match.observations, *observe_title(field.features, field.mention, match.person, self.decoded.rarity)]
        network = self._network(field)
        for own in (doi for doi in field.features.dois if doi in network):
            if cited := [doi for doi in match.person.dois if doi != own and network.get(doi) == network[own]]:
                note = f"citations lead to {match.person.dois[min(cited)]}"
                return [
                    *found,
                    TitleObservation("self-citation", {"citation": 1}, own, min(cited), note, "self-citation"),
                ]
        return found

    def _network(self, field: UnlinkedField) -> Mapping[str, str]:
        papers = self.decoded.task.papers
        if not papers or not field.features.dois or field.mention.entry == "subject":
            return {}
        written = Mention(Name(field.mention.name.surname, field.mention.name.forenames))
        if written not in self._networks:
            dois = {doi for person, _ in self._agreeing(written) for doi in person.dois}
            for title, position in self.decoded.places[self.block.key]:
                features = self.decoded.title_features[title]
                other = features.mentions[position]
                if features.dois and other.entry != "subject" and best_agreement(written, [other.name])[1]:
                    dois.update(features.dois)
            near = {key: papers[key] for key in (*dois, *self.block.papers) if key in papers}
            self._networks[written] = networks(written, dois, near)
        return self._networks[written]

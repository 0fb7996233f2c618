"""The fields and the persons under one name key, and the weighing of each person for a field."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from msgspec.structs import replace

from ...cypher.stored.records import decode_authority
from ...ontology.dates import parse_life_dates
from ...ontology.records import Mention, Name, source_of
from ..kinds.person.life_dates import date_conflict
from .blocks import Block, Task, shown_titles
from .decisions import last_word
from .evidence import Rarity, observe_name, observe_title
from .names import AGREEING, best_agreement
from .persons import records_of, too_young
from .profiles import Profile, own_name
from .self_citation import networks
from .sketches import Sketch, decode_sketch, numbers
from .weights import Observation, Weights

CROWD = 50  # with more namesakes, only those who share a work, a co-author or a date are weighed in full


class Field(NamedTuple):
    title: str
    position: int
    sketch: Sketch
    work: str
    excluded: set[str]  # by cataloguers

    @property
    def mention(self) -> Mention:
        return self.sketch.mentions[self.position]

    @property
    def work_keys(self) -> list[str]:
        return [self.work, *(element for element in self.sketch.elements if element[0] == "t")]


class Match(NamedTuple):
    """A person whose name agrees."""

    person: Profile
    closeness: float
    observations: list[Observation]
    objection: str = ""


class Reading:
    """A task's records, decoded once."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self.sketches = {key: decode_sketch(text) for key, text in task.sketches.items()}
        self.authorities = {key: decode_authority(text) for key, text in task.authorities.items()}
        self.rarity = Rarity(task.counts)
        self.places: dict[str, list[tuple[str, int]]] = defaultdict(list)
        for title, sketch in sorted(self.sketches.items()):
            for position, key in enumerate(sketch.names):
                self.places[key].append((title, position))

    def work(self, title: str) -> str:
        """A record that is alone is a work too: its other fields may have the link."""
        bundle = self.task.bundles.get(title)
        return f"={(bundle and bundle.work) or title}"

    def ruling(self, title: str, position: int) -> tuple[str | None, set[str]]:
        """The authority that a cataloguer has chosen (empty for none), and those ruled out."""
        name = self.sketches[title].mentions[position].name
        settling, excluded = last_word(self.task.decided.get(title, ()), position, name)
        return settling and (settling.authority if settling.ruling == "same" else ""), excluded


class Namesakes:
    def __init__(self, reading: Reading, block: Block, weights: Weights) -> None:
        self.reading, self.block, self.weights = reading, block, weights
        self.persons: list[Profile] = []
        self.linked: dict[tuple[str, int], Profile] = {}  # by a library or a cataloguer
        self.bare: list[Field] = []  # without a link in the record, whatever a cataloguer has decided
        self._matches: dict[Mention, dict[Profile, Match]] = {}
        self._crowds: dict[Mention, float] = {}
        self._networks: dict[Mention, dict[str, str]] = {}
        self._holders: dict[str, list[Profile]] | None = None
        self._sort(self._read_persons())

    def _read_persons(self) -> set[tuple[str, int]]:
        """Returns the fields that the libraries' links and unique headings account for."""
        reading, credits = self.reading, self.reading.task.credits
        attached: set[tuple[str, int]] = set()
        here = set(self.block.titles)
        for members in self.block.persons:
            person = Profile(records_of(members, reading.authorities), reading.task.preferred)
            self.persons.append(person)
            for member in members:
                credited = credits.get(member, {})
                for title in sorted(here.intersection(credited).union(shown_titles(credits, member))):
                    attached.update((title, position) for position in credited[title])
                    sound = [at for at in credited[title] if self._stands(title, at, person)]
                    self._link(person, title, sound)
        return attached

    def _stands(self, title: str, position: int, person: Profile) -> bool:
        """A link that a machine made is no evidence, nor is one that a cataloguer has overruled."""
        chosen, excluded = self.reading.ruling(title, position)
        if chosen:
            return chosen in person.keys
        return not self.reading.sketches[title].mentions[position].machine_process and excluded.isdisjoint(person.keys)

    def _link(self, person: Profile, title: str, positions: list[int]) -> None:
        if positions:
            person.add(title, self.reading.sketches[title], positions, self.reading.work(title))
            self.linked.update(((title, position), person) for position in positions)

    def _sort(self, attached: set[tuple[str, int]]) -> None:
        reading = self.reading
        by_key = {key: person for person in self.persons for key in person.keys}
        sources = set(map(source_of, by_key))
        for title, position in reading.places[self.block.key]:
            sketch = reading.sketches[title]
            mention = sketch.mentions[position]
            chosen, excluded = reading.ruling(title, position)
            if (title, position) not in attached and not mention.name.links:
                self.bare.append(Field(title, position, sketch, reading.work(title), excluded))
            cited = () if (title, position) in attached or mention.machine_process else mention.name.links
            # Another number from the same file is another person, even if that record is not loaded.
            key = chosen or next((link for link in cited if source_of(link) in sources and link not in excluded), "")
            if key and (title, position) not in self.linked and source_of(key) in sources:
                if key not in by_key:
                    by_key[key] = Profile((), (), key)
                    by_key[key].headings = by_key[key].forms = [replace(mention.name, links=())]
                    self.persons.append(by_key[key])
                self._link(by_key[key], title, [position])

    def lend(self, field: Field, person: Profile) -> None:
        """Let a field that this run has linked speak for the person in other titles."""
        person.add(field.title, field.sketch, [field.position], field.work, borrowed=True)
        self._holders = None

    def matches(self, field: Field) -> tuple[list[Match], float]:
        """The persons to weigh for a field, and the summed odds of the crowd that is left out."""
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

    def _odds(self, match: Match) -> float:
        return 0.0 if match.objection else math.exp(sum(each.weight(self.weights) for each in match.observations))

    def _agreeing(self, written: Mention) -> Iterable[tuple[Profile, Match]]:
        dates = parse_life_dates(written.name.dates) if written.name.dates else None
        for person in self.persons:
            agreement, form = best_agreement(written, person.forms)
            if form and agreement.closeness >= AGREEING:
                seen = observe_name(written.name, agreement, form, person, self.reading.rarity)
                lives = [each.dates for each in person.records] or [parse_life_dates(form.dates)]
                conflict = next(filter(None, (date_conflict(dates, each) for each in lives)), "") if dates else ""
                yield person, Match(person, agreement.closeness, seen, conflict)

    def _shortlist(self, field: Field) -> list[Profile]:
        if self._holders is None:
            self._holders = defaultdict(list)
            for person in self.persons:
                births = (f"*{born.earliest}" for each in person.records if (born := each.dates.born))
                coauthors = (element for element in person.elements if element[0] == "a")
                for key in {*person.works, *person.works_about, *person.listed, *person.dois, *coauthors, *births}:
                    self._holders[key].append(person)
        born = parse_life_dates(field.mention.name.dates).born
        network = self._network(field)
        own = {network[doi] for doi in field.sketch.dois if doi in network}
        cited = [doi for doi, first in network.items() if first in own] if own else []
        votes: Counter[Profile] = Counter()
        for key in {*field.sketch.elements, *cited, f"*{born and born.earliest}"} - {own_name(field.mention.name)}:
            if len(holders := self._holders.get(key, ())) <= CROWD:
                votes.update(holders)
        for key in field.work_keys:
            votes.update(dict.fromkeys(self._holders.get(key, ())[:CROWD], 1000))
        return sorted(votes, key=lambda person: (-votes[person], person.key))

    def _checked(self, field: Field, match: Match) -> Match:
        mention, person = field.mention, match.person
        objection = match.objection or too_young(person.records, field.sketch.year, subject=mention.entry == "subject")
        for number in numbers(mention.identifiers) - person.numbers:
            if number.startswith("orcid:") and any(each.startswith("orcid:") for each in person.numbers):
                objection = "the authority has another ORCID"
        for position in person.titles.get(field.title, ()):
            other = field.sketch.mentions[position]
            if (other.roles, other.entry == "subject") == (mention.roles, mention.entry == "subject"):
                objection = "the record names this person in another field"
        if not field.excluded.isdisjoint(person.keys):
            objection = "a cataloguer has ruled this authority out"
        return match._replace(objection=objection)

    def observe(self, field: Field, match: Match) -> list[Observation]:
        found = [*match.observations, *observe_title(field.sketch, field.mention, match.person, self.reading.rarity)]
        network = self._network(field)
        for own in (doi for doi in field.sketch.dois if doi in network):
            if cited := [doi for doi in match.person.dois if doi != own and network.get(doi) == network[own]]:
                note = f"citations lead to {match.person.dois[min(cited)]}"
                return [*found, Observation("self-citation", {"citation": 1}, own, min(cited), note, "self-citation")]
        return found

    def _network(self, field: Field) -> Mapping[str, str]:
        papers = self.reading.task.papers
        if not papers or not field.sketch.dois or field.mention.entry == "subject":
            return {}
        written = Mention(Name(field.mention.name.surname, field.mention.name.forenames))
        if written not in self._networks:
            dois = {doi for person, _ in self._agreeing(written) for doi in person.dois}
            for title, position in self.reading.places[self.block.key]:
                sketch = self.reading.sketches[title]
                other = sketch.mentions[position]
                if sketch.dois and other.entry != "subject" and best_agreement(written, [other.name])[1]:
                    dois.update(sketch.dois)
            near = {key: papers[key] for key in (*dois, *self.block.papers) if key in papers}
            self._networks[written] = networks(written, dois, near)
        return self._networks[written]

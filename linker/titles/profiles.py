"""A person's profile: what their authority records and their linked titles say, to compare other titles with."""

from collections import Counter
from collections.abc import Iterable, Sequence

from ...ontology.records import Authority, Name
from .elements import coauthor, own_elements
from .features import TitleFeatures, numbers
from .names import MOST_FORMS, name_parts
from .persons import preferred_record

MOST_TITLES = 500  # of one authority; more would hardly change its profile


class TitleProfile:
    """One person's names, and the elements, works, years and languages of their titles.

    A profile without `records` stands for an authority that titles cite, but whose record is not loaded.
    """

    def __init__(self, records: Sequence[Authority], preferred: Sequence[str], key: str = "") -> None:
        self.records = records
        self.key = key or preferred_record((each.key for each in records), preferred)
        self.heading = next((each.heading.text for each in records if each.key == self.key), "")
        self.keys = {self.key, *(each.key for each in records)}
        self.headings = [each.heading for each in records]
        self.forms = [*self.headings, *(name for each in records for name in each.variants[:MOST_FORMS])]
        self.numbers = {number for each in records for number in numbers(each.identifiers)}
        self.affiliations = [text for each in records for text in each.affiliations]
        self.undifferentiated = any(each.undifferentiated for each in records)
        self.listed = {element for each in records for element in own_elements(each)}
        self.usage: set[Name] = set()  # how linked fields write the name
        self.elements: Counter[str] = Counter()
        self.kinds: set[str] = set()
        self.titles: dict[str, list[int]] = {}  # with the positions of the person's fields
        self.written = 0  # how many titles are by the person, not about them
        self.by_machine = 0  # how many of those this run has linked
        self.works: dict[str, str] = {}  # by work key or title element, the first title record that has it
        self.works_about: dict[str, str] = {}
        self.dois: dict[str, str] = {}
        self.years: set[int] = set()
        self.languages: set[str] = set()

    def add(
        self, title: str, features: TitleFeatures, positions: Iterable[int], work: str, *, by_machine: bool = False
    ) -> None:
        """Add a title in which the fields at `positions` mean this person.

        `by_machine` is for a link made in this run.
        """
        if title in self.titles:
            return
        self.titles[title] = places = sorted(positions)
        own = [features.mentions[position] for position in places]
        about = all(mention.entry == "subject" for mention in own)
        if work:
            (self.works_about if about else self.works).setdefault(work, title)
        if not by_machine:
            self.usage.update(Name(mention.name.surname, mention.name.forenames) for mention in own)
            self.affiliations += (text for mention in own for text in mention.affiliations)
        if about:
            return
        elements = set(features.elements).difference(own_name(mention.name) for mention in own)
        self.elements.update(elements)
        self.kinds.update(element[0] for element in elements)
        for element in features.elements:
            if element[0] == "t":
                self.works.setdefault(element, title)
        self.written += 1
        self.by_machine += by_machine
        self.dois.update(dict.fromkeys(features.dois, title))
        if features.year is not None:
            self.years.add(features.year)
        if features.language:
            self.languages.add(features.language)


def own_name(name: Name) -> str:
    """The co-author element of this name.

    A title's elements include all its persons, so the person's own is left out.
    """
    return "a" + coauthor(*name_parts(name), name.forenames)

"""A person as the title records show them."""

from collections import Counter
from collections.abc import Iterable, Sequence

from ...ontology.records import Authority, Name
from .elements import coauthor, own_elements
from .names import MOST_FORMS, name_parts
from .persons import preferred_record
from .sketches import Sketch, numbers

MOST_TITLES = 500  # of one authority; more would add nothing to the picture


class Profile:
    """Without records it stands for an authority that titles cite under this name, but that is not at hand."""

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
        self.written = 0  # those of them that are by the person, not about
        self.borrowed = 0  # and those that this run has linked
        self.works: dict[str, str] = {}  # a work, or a title that names it, and the first record that has it
        self.works_about: dict[str, str] = {}
        self.dois: dict[str, str] = {}
        self.years: set[int] = set()
        self.languages: set[str] = set()

    def add(self, title: str, sketch: Sketch, positions: Iterable[int], work: str, *, borrowed: bool = False) -> None:
        if title in self.titles:
            return
        self.titles[title] = places = sorted(positions)
        own = [sketch.mentions[position] for position in places]
        about = all(mention.entry == "subject" for mention in own)
        if work:
            (self.works_about if about else self.works).setdefault(work, title)
        if not borrowed:
            self.usage.update(Name(mention.name.surname, mention.name.forenames) for mention in own)
            self.affiliations += (text for mention in own for text in mention.affiliations)
        if about:
            return
        elements = set(sketch.elements).difference(own_name(mention.name) for mention in own)
        self.elements.update(elements)
        self.kinds.update(element[0] for element in elements)
        for element in sketch.elements:
            if element[0] == "t":
                self.works.setdefault(element, title)
        self.written += 1
        self.borrowed += borrowed
        self.dois.update(dict.fromkeys(sketch.dois, title))
        if sketch.year is not None:
            self.years.add(sketch.year)
        if sketch.language:
            self.languages.add(sketch.language)


def own_name(name: Name) -> str:
    """A title's elements hold all its persons, but nobody is their own co-author."""
    return "a" + coauthor(*name_parts(name), name.forenames)

"""What is worked out once about each record, however many it is compared with."""

from functools import cached_property

from rapidfuzz import fuzz, process

from ....ontology.enhanced import EnhancedAuthority
from ....ontology.names import Form, forms_of
from ....ontology.names.additions import RANKS
from ....ontology.names.latin import is_early
from ....ontology.records import Authority, Relation
from .life_dates import is_ancient, is_modern
from .traits import Kind, Traits

MOST_NAMES = 250  # the variants after these are not looked at
MOST_TRIED = 12  # against one heading
OTHER_IDENTITIES = (Relation.PSEUDONYM, Relation.REAL_NAME, Relation.SHARED_PSEUDONYM, Relation.OTHER_IDENTITY)


def _outline(form: Form) -> str:
    words = sorted(form.words, key=lambda word: word.skeleton)
    return " ".join([word.skeleton.upper() for word in words] * 2 + [word.sound for word in words])


class Names:
    """An authority's names, taken apart."""

    def __init__(self, authority: Authority) -> None:
        self.authority = authority
        self.headings = forms_of(authority.heading)

    @cached_property
    def variants(self) -> list[Form]:
        """Other forms of the heading's name, each once. A name marked as another identity is none."""
        seen = {(form.surname, form.forenames, form.characters, form.byname, form.identity) for form in self.headings}
        found: list[Form] = []
        identity = self.headings[0].identity if self.headings else ""
        for name in self.authority.variants[:MOST_NAMES]:
            for form in forms_of(name) if name.relation not in OTHER_IDENTITIES else ():
                if (key := (form.surname, form.forenames, form.characters, form.byname, form.identity)) not in seen:
                    seen.add(key)
                    found.append(form._replace(identity=identity) if identity else form)
        return found

    def unmarked(self) -> "Names":
        """The same names, without the words that make them another identity's."""
        names = Names(self.authority)
        names.headings = [form._replace(identity="") for form in self.headings]
        names.variants = [form._replace(identity="") for form in self.variants]
        return names

    @cached_property
    def is_early(self) -> bool:
        """Ancient or medieval, to judge by the heading and the dates."""
        if not self.headings or is_modern(self.authority.dates):
            return False
        heading = self.headings[0]
        dated = is_ancient(self.authority.dates)
        western = heading.script in ("Latn", "Grek")
        return western and (dated or len(heading.words) == 1 or any(map(is_early, self.headings)))

    @cached_property
    def sounds(self) -> set[tuple[str, ...]]:
        """For each variant that differs from the heading: its script, then the sounds of its words but for ranks."""

        def sounds(form: Form) -> tuple[str, ...]:
            return form.script, *sorted({word.sound for word in form.words + form.byname if word.text not in RANKS})

        whole = (form for form in self.variants if not any(word.short for word in form.words))
        return set(map(sounds, whole)) - set(map(sounds, self.headings))

    def variants_like(self, other: Form) -> list[Form]:
        """The variants that come nearest to a name by their letters or their consonants."""
        if len(self.variants) <= MOST_TRIED:
            return self.variants
        found = process.extract(_outline(other), self._outlines, scorer=fuzz.ratio, limit=MOST_TRIED)
        return [self.variants[place] for _, _, place in found]

    @cached_property
    def _outlines(self) -> list[str]:
        return [_outline(form) for form in self.variants]

    @cached_property
    def by_consonants(self) -> dict[tuple[str, ...], list[Form]]:
        """The variants by their words' consonants, in any order: those worth comparing one by one."""
        found: dict[tuple[str, ...], list[Form]] = {}
        for form in self.variants:
            if len(whole := [word.skeleton for word in form.words if not word.short]) > 1:
                found.setdefault(tuple(sorted(whole)), []).append(form)
        return found


class Person(Names):
    def __init__(self, record: EnhancedAuthority) -> None:
        super().__init__(record.authority)
        self.record = record
        self._traits: dict[Kind, Traits] = {}

    def traits(self, kind: Kind) -> Traits:
        if (found := self._traits.get(kind)) is None:
            found = self._traits[kind] = kind(self.record)
        return found

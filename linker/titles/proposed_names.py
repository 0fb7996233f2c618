"""Names for a record that has none, from the other records of its manifestation (section 3.3 of the paper)."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import TypeVar

from msgspec.structs import replace

from ...ontology.links import Evidence
from ...ontology.records import Mention
from ...ontology.title_links import NO_FIELD, CandidateAuthority, Status, TitleLink
from .namesakes import Namesakes
from .profiles import Profile

Item = TypeVar("Item")
Place = tuple[str, int]


def proposals(namesakes: Namesakes, confirmed: Mapping[Place, Profile]) -> Iterator[TitleLink]:
    reading = namesakes.reading
    groups: dict[tuple[str, str], list[tuple[Place, Mention]]] = defaultdict(list)
    for title, position in reading.places[namesakes.block.key]:
        bundle, mention = reading.task.bundles.get(title), reading.sketches[title].mentions[position]
        if bundle and bundle.unnamed and mention.entry != "subject":
            groups[bundle.manifestation, mention.name.plain].append(((title, position), mention))
    for fields in groups.values():
        siblings = sorted({title for (title, _), _ in fields})
        bundle = reading.task.bundles[siblings[0]]
        persons = Counter(
            person for place, _ in fields if (person := namesakes.linked.get(place) or confirmed.get(place))
        )
        name = _commonest(replace(mention.name, links=()) for _, mention in fields)
        roles = _commonest([mention.roles for _, mention in fields if mention.roles] or [()])
        proposed = Mention(name, _commonest(mention.entry for _, mention in fields), roles=roles)
        share = len(siblings) / (bundle.named + 0.25)  # even all siblings may be wrong, a single one most easily
        note = f"in {len(siblings)} of the {bundle.named} records of this edition that name anyone"
        evidence = (Evidence("manifestation", 0.0, name.text, ", ".join(siblings[:5]), note),)
        candidates = tuple(
            CandidateAuthority(person.key, person.heading, round(share * count / persons.total(), 4), evidence)
            for person, count in persons.most_common(5)
            if person.records and not person.undifferentiated
        )
        link = TitleLink("", NO_FIELD, name, Status.REVIEW, "", "", "manifestation", round(share, 4), "", evidence)
        link = replace(link, proposed=proposed, candidates=candidates, reason="the record names nobody")
        if reading.task.options.accept_probable and 2 * len(siblings) > bundle.named and len(persons) <= 1:
            authority = "".join(each.authority for each in candidates)
            link = replace(link, status=Status.ADDED, authority=authority, candidates=(), probable=True)
        yield from (replace(link, title=title) for title in bundle.unnamed)


def _commonest(items: Iterable[Item]) -> Item:
    """Of equals, that of the first record."""
    return Counter(items).most_common(1)[0][0]

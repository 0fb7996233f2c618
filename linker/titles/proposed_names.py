"""Propose names for a record that has none, from other records of its manifestation (section 3.3 of the paper)."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import TypeVar

from msgspec.structs import replace

from ...ontology.links import Evidence
from ...ontology.records import Mention
from ...ontology.title_links import NO_FIELD, CandidateAuthority, Status, TitleLink
from .namesakes import Namesakes
from .profiles import TitleProfile

Item = TypeVar("Item")
Place = tuple[str, int]


def proposals(namesakes: Namesakes, confirmed: Mapping[Place, TitleProfile]) -> Iterator[TitleLink]:
    """Propose the block's names for the records that have none, where another record of the manifestation has them."""
    decoded = namesakes.decoded
    groups: dict[tuple[str, str], list[tuple[Place, Mention]]] = defaultdict(list)
    for title, position in decoded.places[namesakes.block.key]:
        membership, mention = decoded.task.memberships.get(title), decoded.title_features[title].mentions[position]
        if membership and membership.unnamed and mention.entry != "subject":
            groups[membership.manifestation, mention.name.plain].append(((title, position), mention))
    for fields in groups.values():
        siblings = sorted({title for (title, _), _ in fields})
        membership = decoded.task.memberships[siblings[0]]
        persons = Counter(
            person for place, _ in fields if (person := namesakes.linked.get(place) or confirmed.get(place))
        )
        name = _commonest(replace(mention.name, links=()) for _, mention in fields)
        roles = _commonest([mention.roles for _, mention in fields if mention.roles] or [()])
        proposed = Mention(name, _commonest(mention.entry for _, mention in fields), roles=roles)
        # The 0.25 keeps the score below 1: the other records may all be wrong, most easily if there is only one.
        share = len(siblings) / (membership.named + 0.25)
        note = f"in {len(siblings)} of the {membership.named} records of this edition that name anyone"
        evidence = (Evidence("manifestation", 0.0, name.text, ", ".join(siblings[:5]), note),)
        candidates = tuple(
            CandidateAuthority(person.key, person.heading, round(share * count / persons.total(), 4), evidence)
            for person, count in persons.most_common(5)
            if person.records and not person.undifferentiated
        )
        link = TitleLink("", NO_FIELD, name, Status.REVIEW, "", "", "manifestation", round(share, 4), "", evidence)
        link = replace(link, proposed=proposed, candidates=candidates, reason="the record names nobody")
        if decoded.task.options.accept_probable and 2 * len(siblings) > membership.named and len(persons) <= 1:
            authority = "".join(each.authority for each in candidates)
            link = replace(link, status=Status.ADDED, authority=authority, candidates=(), probable=True)
        yield from (replace(link, title=title) for title in membership.unnamed)


def _commonest(items: Iterable[Item]) -> Item:
    """The most frequent item. On a tie, the first."""
    return Counter(items).most_common(1)[0][0]

"""Read the current title links: the machine's stored results, overridden by the cataloguers' decisions."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from ...cypher.bookkeeping import TITLE_LINKS
from ...cypher.graph import PAGE, Graph, batched
from ...cypher.store import Store
from ...cypher.stored.records import title_records
from ...cypher.stored.title_links import (
    attributed_titles,
    judged_titles,
    linked_authorities,
    relinked_authorities,
    stored_links,
)
from ...ontology.links import Evidence
from ...ontology.names import compare_names
from ...ontology.records import TitleRecord, source_of
from ...ontology.title_links import NO_FIELD, PROCESSES, CandidateAuthority, Status, TitleDecision, TitleLink
from ..core.citations import Citations
from .decisions import Decided, all_title_decisions, final_decision, in_force, resolved_decisions, same_name


class JudgedTitle(NamedTuple):
    """A title record and the results for its name fields."""

    record: TitleRecord
    links: list[TitleLink]


class Attribution(NamedTuple):
    """One result, with its title record."""

    record: TitleRecord
    link: TitleLink


def title_links(store: Store, graph: Graph, titles: Iterable[str]) -> dict[str, JudgedTitle]:
    """The live ones among these title records, with at most one result for each name."""
    return links_with_decisions(graph, in_force(all_title_decisions(store)), titles)


def all_title_links(store: Store, graph: Graph, source: str = "") -> Iterator[JudgedTitle]:
    """Every title record that has a result, in order of their keys."""
    decided = in_force(all_title_decisions(store))
    keys = judged_titles(graph, source).union(key for key in decided if source in ("", source_of(key)))
    for page in batched(sorted(keys), PAGE):
        found = links_with_decisions(graph, decided, page)
        yield from (found[key] for key in page if key in found and found[key].links)


def attributions(store: Store, graph: Graph, authorities: Iterable[str]) -> list[Attribution]:
    """The links made or moved to these authorities (`link.authority`), or moved away from them (`link.former`)."""
    wanted = set(authorities)
    decided = in_force(all_title_decisions(store))
    titles = attributed_titles(graph, wanted)
    if decided:
        known = Citations(graph, records=wanted).references_of
        references = wanted.union(known, *known.values())
        titles.update(
            each.title
            for decisions in decided.values()
            for each in decisions
            if not references.isdisjoint((each.authority, *each.name.links))
        )
    return [
        Attribution(record, link)
        for _, (record, links) in sorted(links_with_decisions(graph, decided, titles).items())
        for link in links
        if link.made and not wanted.isdisjoint((link.authority, link.former))
    ]


def has_title_links(store: Store, graph: Graph) -> bool:
    return graph.has(TITLE_LINKS) or bool(all_title_decisions(store))


def outdated_authorities(store: Store, graph: Graph, loaded: Iterable[str], stale: set[str], decided: int) -> set[str]:
    """The authorities whose title links may have changed since they were published.

    They are those that a run of `titles` has linked or unlinked, those linked to the titles that were `loaded` again,
    and those affected by the journal's entries after the first `decided`. A decision also ends or begins to hold when
    its authority, which is then `stale`, is deleted or comes back.
    """
    journal = all_title_decisions(store)
    titles = {each.title for each in journal[decided:]}.union(loaded)
    chosen = Citations(graph, references={each.authority for each in journal if each.authority and stale})
    titles.update(each.title for each in journal if each.authority in stale or chosen.resolve(each.authority) in stale)
    cited = {key for each in journal if each.title in titles for key in (each.authority, *each.name.links) if key}
    named = filter(None, map(Citations(graph, references=cited).resolve, cited))
    return relinked_authorities(graph).union(linked_authorities(graph, titles), named)


def links_with_decisions(graph: Graph, decided: Decided, titles: Iterable[str]) -> dict[str, JudgedTitle]:
    """Like `title_links`, for a caller that has already read the decisions."""
    records = title_records(graph, titles)
    stored = [stored_links(graph, process, records) for process in PROCESSES]
    decisions = resolved_decisions(graph, decided, records.values())
    cited = Citations(
        graph, references=(link for some in decisions.values() for each in some for link in each.name.links)
    )
    found: dict[str, JudgedTitle] = {}
    for key, record in records.items():
        fitting = [link for results in stored for link in results.get(key, ()) if link.fits(record)]
        fields = sorted((link for link in fitting if not link.proposed), key=_precedence)
        links = [*{link.position: link for link in fields}.values(), *_distinct(fitting)]
        if key in decisions:
            links = _with_decisions(record, links, decisions[key], cited)
        found[key] = JudgedTitle(record, sorted(links, key=lambda link: (link.position, link.name.text)))
    return found


def _precedence(link: TitleLink) -> bool:
    """The sort key for a field that both `titles link` and `titles pseudonyms` have judged. The last result counts.

    That is the result of `titles pseudonyms`, unless it neither changes the link nor asks for review.
    """
    return link.status not in (Status.RIGHT, Status.UNDECIDABLE)


def _distinct(links: Iterable[TitleLink]) -> list[TitleLink]:
    """One proposed name for each person. Of several spellings the commonest is kept, and then the longest."""
    kept: list[TitleLink] = []
    for link in sorted((each for each in links if each.proposed), key=lambda each: (-each.score, -len(each.name.text))):
        if not any(_is_one_person(link, other) for other in kept):
            kept.append(link)
    return kept


def _is_one_person(one: TitleLink, other: TitleLink) -> bool:
    ours, theirs = (each.authority or "".join(c.authority for c in each.candidates[:1]) for each in (one, other))
    return ours == theirs if ours and theirs else compare_names(one.name, other.name).closeness >= 0.6


def _with_decisions(
    record: TitleRecord, links: list[TitleLink], decisions: Sequence[TitleDecision], cited: Citations
) -> list[TitleLink]:
    links = list(links)
    for each in decisions:
        if not any(link.position == each.position and same_name(link.name, each.name) for link in links):
            name = each.name if each.position == NO_FIELD else record.mentions[each.position].name
            former = next(filter(None, map(cited.resolve, name.links)), "".join(name.links[:1]))
            status = Status.UNDECIDABLE if former else Status.UNMATCHED
            links.append(TitleLink(record.key, each.position, name, status, former=former, proposed=each.proposed))
    return [_decided(link, decisions) for link in links]


def _decided(link: TitleLink, decisions: Sequence[TitleDecision]) -> TitleLink:
    final, excluded = final_decision(decisions, link.position, link.name)
    if final is None:
        others = tuple(each for each in link.candidates if each.authority not in excluded)
        if link.authority not in excluded and (others or not (link.candidates or link.former in excluded)):
            return replace(link, candidates=others)
        final = next(each for each in decisions[::-1] if each.position == link.position)
        final = replace(final, ruling="different")
    if final.ruling == "different":
        status, authority = Status.RIGHT if link.former and link.former not in excluded else Status.REFUSED, ""
    elif link.former == final.authority != "":
        status, authority = Status.RIGHT, ""
    else:
        status = Status.MOVED if link.former else Status.ADDED if link.proposed else Status.LINKED
        authority = final.authority
    note = ": ".join(filter(None, (final.who, final.why)))
    overruled = (
        (CandidateAuthority(link.authority, "", link.score, link.evidence),) if link.authority else link.candidates
    )
    return replace(
        link,
        status=status,
        authority=authority,
        method="decision",
        score=float(status is not Status.REFUSED),
        date=final.time,
        evidence=(Evidence("decision", 0.0, link.name.text, final.authority, note),),
        candidates=tuple(each for each in overruled if each.authority != authority),
        reason="a cataloguer decided so",
        probable=False,
        decision=final.number,
    )

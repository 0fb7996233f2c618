"""Self-citation: a paper that cites another by the same name is taken for the same person's (section 6.4)."""

from collections.abc import Iterable, Mapping

from ...ontology.outside import Paper
from ...ontology.records import Mention
from .names import AGREEING, best_agreement
from .work_groups import components


def networks(mention: Mention, catalogued: Iterable[str], papers: Mapping[str, Paper]) -> dict[str, str]:
    """The DOIs of works by this name that citations join, each with the first of its network.

    `catalogued` are those whose title records have the name. The chain may run through papers that have none.
    """
    known = set(catalogued)
    known.update(key for key, paper in papers.items() if best_agreement(mention, paper.names)[0].closeness >= AGREEING)

    def ties(key: str) -> list[str]:
        cited = (f"doi:{doi}" for doi in papers[key].cites) if key in papers else ()
        return [key, *(each for each in cited if each in known)]

    return {key: group[0] for group in components(known, ties) if len(group) > 1 for key in group}

"""Self-citation: a paper that cites another by the same name is taken for the same person's (section 6.4)."""

from collections.abc import Iterable, Mapping

from ...ontology.outside import Paper
from ...ontology.records import Mention
from .names import AGREEING, best_agreement
from .work_groups import components


def networks(mention: Mention, catalogued: Iterable[str], papers: Mapping[str, Paper]) -> dict[str, str]:
    """Group the works by this name that cite each other. Maps each DOI to the first DOI of its group.

    `catalogued` are the DOIs of title records with the name. A chain of citations may also run through papers that have
    no title record.
    """
    known = set(catalogued)
    known.update(key for key, paper in papers.items() if best_agreement(mention, paper.names)[0].closeness >= AGREEING)

    def ties(key: str) -> list[str]:
        cited = (f"doi:{doi}" for doi in papers[key].cites) if key in papers else ()
        return [key, *(each for each in cited if each in known)]

    return {key: group[0] for group in components(known, ties) if len(group) > 1 for key in group}

"""The counts for the overview page. Each cluster's contribution is indexed as terms, so the index does the counting."""

from collections import Counter
from collections.abc import Iterable
from itertools import combinations_with_replacement
from typing import NamedTuple

from ...ontology.clusters import Cluster
from ...ontology.links import Link

_WEIGHTY = 1.0


class Totals(NamedTuple):
    persons: int
    sizes: dict[int, int]  # persons, by their number of libraries
    overlap: Counter[tuple[str, str]]  # persons that two libraries share; with itself, those that one has
    links: int
    kinds: list[tuple[str, int]]  # of evidence, with the links that each speaks for


def grounds(link: Link, least: float = 0.01) -> list[str]:
    """The kinds of evidence that speak most for a link."""
    agreeing = sorted(
        (line for line in link.evidence if line.weight >= least and line.left), key=lambda line: -line.weight
    )
    return list(dict.fromkeys(line.kind for line in agreeing if line.kind != "title records"))


def _kinds(link: Link) -> list[str]:
    """The kinds of evidence to count for a link. Weak ones are left out, and so is the name, which every link has."""
    if link.method == "decision":
        return ["decision"]
    return [kind for kind in grounds(link, _WEIGHTY) if kind != "name"] or ["name and small signs"]


def count_terms(cluster: Cluster, sources: Iterable[str]) -> list[str]:
    """The terms that state a cluster's contribution: its sources, its number of links, and their kinds of evidence."""
    found = [f"sources 1 {' '.join(sorted(sources))}"]
    if cluster.members[1:]:
        keys = set(cluster.keys)
        links = [link for link in cluster.links if link.joined and link.left in keys]
        found.append(f"links {len(links)} ")
        found += [f"kind {n} {kind}" for kind, n in Counter(kind for link in links for kind in _kinds(link)).items()]
    return found


def totals(counted: Iterable[tuple[str, int]]) -> Totals:
    """Add up the terms of `count_terms`, each given with the number of clusters that have it."""
    sizes: Counter[int] = Counter()
    overlap: Counter[tuple[str, str]] = Counter()
    kinds: Counter[str] = Counter()
    links = 0
    for term, clusters in counted:
        what, times, text = term.split(" ", 2)
        if what == "links":
            links += int(times) * clusters
        elif what == "kind":
            kinds[text] += int(times) * clusters
        else:
            sizes[len(text.split())] += clusters
            for one, other in combinations_with_replacement(text.split(), 2):
                overlap[one, other] = overlap[other, one] = overlap[one, other] + clusters
    commonest = sorted((+kinds).items(), key=lambda each: (-each[1], each[0]))
    return Totals(sizes.total(), dict(sorted((+sizes).items())), +overlap, links, commonest)

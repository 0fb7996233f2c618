"""Why records are linked: each link with its method, score, date and evidence."""

from collections.abc import Iterator
from hashlib import blake2b

from ...ontology.clusters import Cluster
from ...ontology.links import Link, Verdict
from .terms import BOOLEAN, IRI, PLAIN, TERM, TIME, Resource, clean, decimal, is_a


def published_links(cluster: Cluster) -> list[Link]:
    """The links inside the cluster, those that wait for review, and cataloguers' decisions."""
    return [
        link
        for link in cluster.links
        if link.joined or link.verdict is not Verdict.REFUSED or link.method == "decision"
    ]


def sure_groups(cluster: Cluster) -> dict[str, str]:
    """Group the members that confirmed links alone connect. Maps each member to a label of its group."""
    inside = [link for link in cluster.links if link.joined]
    if not any(link.verdict is Verdict.PROBABLE for link in inside):
        return dict.fromkeys(cluster.keys, "")
    groups = {key: key for key in cluster.keys}
    for link in inside:
        if link.verdict is Verdict.CONFIRMED:
            kept, given_up = groups[link.left], groups[link.right]
            groups = {key: kept if label == given_up else label for key, label in groups.items()}
    return groups


def link_uri(document: str, link: Link) -> str:
    pair = f"{link.left}\n{link.right}".encode(errors="replace")
    return f"{document}#link-{blake2b(pair, digest_size=6).hexdigest()}"


def describe_link(uri: str, link: Link, left: str, right: str) -> Iterator[Resource]:
    """A link and its evidence as resources. `left` and `right` are the URIs of the two records' concepts."""
    statements = [
        is_a("ono:Link"),
        is_a("prov:Entity"),
        ("ono:left", left, IRI),
        ("ono:right", right, IRI),
        ("prov:wasDerivedFrom", left, IRI),
        ("prov:wasDerivedFrom", right, IRI),
        ("prov:wasAttributedTo", "ono:cataloguer" if link.method == "decision" else "ono:linker", TERM),
        ("prov:generatedAtTime", link.date, TIME),
        ("ono:method", clean(link.method), PLAIN),
        ("ono:verdict", f"ono:{link.verdict.value}", TERM),
        ("ono:joined", "true" if link.joined else "false", BOOLEAN),
        decimal("ono:score", link.score),
    ]
    if link.probability is not None:
        statements.append(decimal("ono:probability", link.probability))
    if link.reason:
        statements.append(("ono:reason", clean(link.reason), PLAIN))
    pieces = [f"{uri}-{place}" for place in range(1, len(link.evidence) + 1)]
    yield uri, statements + [("ono:evidence", piece, IRI) for piece in pieces]
    for piece, evidence in zip(pieces, link.evidence, strict=True):
        # Evidence is most of all triples, so its class is left to the range of `ono:evidence`.
        statements = [("ono:kind", clean(evidence.kind), PLAIN), decimal("ono:weight", evidence.weight)]
        if evidence.left:
            statements.append(("ono:leftValue", clean(evidence.left), PLAIN))
        if evidence.right:
            statements.append(("ono:rightValue", clean(evidence.right), PLAIN))
        if evidence.note:
            statements.append(("rdfs:comment", clean(evidence.note), PLAIN))
        yield piece, statements

"""A cluster in the shape of VIAF's `VIAFCluster`."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from types import MappingProxyType

from ....ontology.clusters import Cluster
from ....ontology.enhanced import Element
from ....ontology.links import Link
from ....ontology.naco import naco
from ....ontology.records import Authority, Name, Span, source_of
from ....ontology.sources import identifier_uri
from ...web.uris import Uris
from ..persons import OWN_TITLES, gender, holders, leading_members, life_dates, standard_numbers, tallied, year_of
from ..relations import RelatedClusters, leads_to
from .marc import name_field
from .tree import Scalar, XmlNode, as_xml, group

NAMESPACE = "http://viaf.org/viaf/terms#"
SCHEME_NAMES = {"isni": "ISNI", "orcid": "ORCID", "wikidata": "Wikidata", "viaf": "VIAF"}
MOST_VALUES = 1000  # of one kind, the commonest

_VOCABULARIES = {
    "xmlns:foaf": "http://xmlns.com/foaf/0.1/",
    "xmlns:owl": "http://www.w3.org/2002/07/owl#",
    "xmlns:rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "xmlns:void": "http://rdfs.org/ns/void#",
}
_MATCH_TYPES = {
    "identifier": "standard number",
    "ISBN": "standard number",
    "ISSN": "standard number",
    "LCCN": "lccn",
    "title": "title",
    "co-author": "joint author",
    "linked co-author": "joint author",
    "corporate co-author": "joint author",
    "name as subject": "name as subject",
    "birth": "forced single date",
    "death": "forced single date",
}


def cluster_xml(
    cluster: Cluster, uris: Uris, placed: RelatedClusters = MappingProxyType({}), *, dump: bool = False
) -> bytes:
    """The cluster as VIAF's XML. For a `dump` it has no declaration, and the `Document` is in RDF's namespaces."""
    return as_xml(cluster_node(cluster, uris, placed, dump=dump), declared=not dump)


def cluster_node(
    cluster: Cluster,
    uris: Uris,
    placed: RelatedClusters = MappingProxyType({}),
    *,
    dump: bool = False,
    brief: bool = False,
) -> XmlNode:
    parts = _Parts(cluster, uris, placed)
    start = [XmlNode("viafID", str(cluster.id)), parts.document(dump), XmlNode("nameType", "Personal"), parts.members()]
    if brief:
        children = [*start, parts.headings(), *parts.life(), *parts.titles()]
    else:
        titles = sum(len(member.records) for member in cluster.members)
        children = [*start, XmlNode("length", titles), parts.headings(), *parts.names(), *parts.details()]
    return XmlNode("VIAFCluster", None, children, {"xmlns": NAMESPACE, **_VOCABULARIES})


def tombstone_node(cluster: Cluster, uris: Uris) -> XmlNode:
    children = [XmlNode("viafID", str(cluster.id))]
    if cluster.successor:
        children += group("redirect", [XmlNode("directto", str(cluster.successor))])
    children += _history(cluster, uris)
    return XmlNode("abandoned_viaf_record", None, children, {"xmlns": "http://viaf.org/viaf/abandonedViafRecord"})


def match_type(link: Link) -> str:
    """VIAF's match type that is nearest to the link's strongest evidence."""
    if link.method == "decision":
        return "forced"
    weights: dict[str, float] = {}
    for line in link.evidence:
        if line.weight > 0 and (kind := _MATCH_TYPES.get(line.kind)):
            weights[kind] = weights.get(kind, 0) + line.weight
    best = max(weights, key=weights.__getitem__, default="suggested")
    dated = {line.kind for line in link.evidence if line.weight > 0} >= {"birth", "death"}
    return "double date" if best == "forced single date" and dated else best


class _Parts:
    def __init__(self, cluster: Cluster, uris: Uris, placed: RelatedClusters) -> None:
        self._cluster = cluster
        self._uris = uris
        self._placed = placed
        self._sids = {key: uris.sources.sid(key) for key in cluster.keys}
        self._pairs = {key: (XmlNode("s", source_of(key)), XmlNode("sid", sid)) for key, sid in self._sids.items()}

    def document(self, dump: bool) -> XmlNode:
        foaf, rdf, void = ("foaf:", "rdf:", "void:") if dump else ("", "", "")
        children = [
            XmlNode(f"{void}inDataset", attributes={f"{rdf}resource": self._uris.dataset}),
            XmlNode(f"{foaf}primaryTopic", attributes={f"{rdf}resource": self._uris.person(self._cluster.id)}),
        ]
        return XmlNode(f"{foaf}Document", None, children, {f"{rdf}about": self._uris.document(self._cluster.id)})

    def members(self) -> XmlNode:
        nsid = self._uris.sources.nsid
        return XmlNode(
            "sources", None, [XmlNode("source", sid, (), {"nsid": nsid(key)}) for key, sid in self._sids.items()]
        )

    def headings(self) -> XmlNode:
        texts: dict[str, list[str]] = {}
        for member in leading_members(self._cluster):
            texts.setdefault(member.authority.heading.text, []).append(member.key)
        children = [XmlNode("data", None, [XmlNode("text", text), self._sources(keys)]) for text, keys in texts.items()]
        links: dict[str, list[XmlNode]] = {key: [] for key in self._sids}
        for link in self._cluster.links:
            if link.joined and link.verdict != "refused" and link.left in links and link.right in links:
                match = [XmlNode("match", attributes={"type": match_type(link)})]
                links[link.left].append(XmlNode("link", self._sids[link.right], match))
                links[link.right].append(XmlNode("link", self._sids[link.left], match))
        for member in self._cluster.members:
            own = [_datafield("100", member.authority.heading), self._sources([member.key])]
            own += [XmlNode("id", self._sids[member.key]), *group("links", links[member.key])]
            children.append(XmlNode("mainHeadingEl", None, own))
        return XmlNode("mainHeadings", None, children)

    def names(self) -> Iterator[XmlNode]:
        yield XmlNode("fixed", None, [XmlNode("gender", {"female": "a", "male": "b", "": "u"}[gender(self._cluster)])])
        yield from group("x400s", self._tracings("400", lambda authority: authority.variants))
        yield from group("x500s", self._tracings("500", lambda authority: authority.related))

    def life(self) -> list[XmlNode]:
        dates = life_dates(self._cluster)
        known = [span for span in (dates.born, dates.died) if span and year_of(span) is not None]
        doubtful = any(span.approximate or span.earliest != span.latest for span in known)
        kind = XmlNode("dateType", "circa" if doubtful else "lived")
        return [XmlNode("birthDate", _date(dates.born)), XmlNode("deathDate", _date(dates.died)), kind]

    def titles(self) -> list[XmlNode]:
        works = tallied(self._cluster, *OWN_TITLES)[:MOST_VALUES]
        return group(
            "titles", (XmlNode("work", None, [self._sources(keys), XmlNode("title", text)]) for text, _, keys in works)
        )

    def details(self) -> Iterator[XmlNode]:
        coauthors = (*self._counted(Element.COAUTHOR, tag=950), *self._counted(Element.CORPORATE_COAUTHOR, tag=951))
        yield from group("coauthors", coauthors)
        yield from group("publishers", self._counted(Element.PUBLISHER))
        yield from self.life()
        yield from self._decades()
        yield from group("RecFormats", self._counted(Element.FORMAT))
        yield from group("RelatorCodes", self._counted(Element.ROLE))
        yield from group("ISBNs", self._counted(Element.ISBN), unique=len(tallied(self._cluster, Element.ISBN)))
        yield from group("countries", self._counted(Element.COUNTRY))
        yield from group("languageOfEntity", self._stated(lambda authority: authority.languages))
        yield from group("nationalityOfEntity", self._stated(lambda authority: authority.countries))
        yield from group("occupation", self._stated(lambda authority: authority.occupations))
        yield from group("fieldOfActivity", self._stated(lambda authority: authority.subjects))
        links = (
            XmlNode("xLink", identifier_uri(number), [self._sources(keys)], {"type": SCHEME_NAMES[number.scheme]})
            for number, keys in standard_numbers(self._cluster).items()
        )
        yield from group("xLinks", links)
        yield from self.titles()
        yield from _history(self._cluster, self._uris)
        yield XmlNode("creationtime", _time(self._cluster.changed))

    def _sources(self, keys: Sequence[str]) -> XmlNode:
        return XmlNode("sources", None, [node for key in keys for node in self._pairs[key]])

    def _tracings(self, tag: str, names: Callable[[Authority], Iterable[Name]]) -> Iterator[XmlNode]:
        found: dict[str, tuple[Name, list[str]]] = {}
        for name, keys in holders(self._cluster, names).items():
            _, known = found.setdefault(name.text, (name, []))
            known += [key for key in keys if key not in known]
        for name, keys in found.values():
            other = leads_to(self._placed, self._cluster, name) if tag == "500" else None
            children = [
                _datafield(tag, name, XmlNode("normalized", naco(name.text, False).lower())),
                self._sources(keys),
            ]
            yield XmlNode(f"x{tag}", None, children, {"viafLink": str(other)} if other else {})

    def _counted(self, element: Element, **attributes: Scalar) -> Iterator[XmlNode]:
        for text, count, keys in tallied(self._cluster, element)[:MOST_VALUES]:
            scaled = {"scaled": int(math.log2(count))} if element is Element.COUNTRY else {}
            yield XmlNode(
                "data", None, [XmlNode("text", text), self._sources(keys)], {"count": count} | attributes | scaled
            )

    def _stated(self, values: Callable[[Authority], Iterable[str]]) -> Iterator[XmlNode]:
        for text, keys in holders(self._cluster, values).items():
            files = [XmlNode("s", code) for code in dict.fromkeys(map(source_of, keys))]
            yield XmlNode("data", None, [XmlNode("text", text), XmlNode("sources", None, files)])

    def _decades(self) -> list[XmlNode]:
        counts = {int(text[:-1]): count for text, count, _ in tallied(self._cluster, Element.DECADE)}
        dates = (
            XmlNode("date", decade, (), {"count": count, "scaled": round(math.log2(count), 2)})
            for decade, count in sorted(counts.items())
        )
        return group("dates", dates, max=max(counts, default=0), min=min(counts, default=0))


def _datafield(tag: str, name: Name, *further: XmlNode) -> XmlNode:
    field = name_field(tag, name)
    subfields = [XmlNode("subfield", value, (), {"code": code}) for code, value in field.subfields]
    attributes = {"dtype": "MARC21", "ind1": int(field.indicators[0]) or "0", "ind2": " ", "tag": int(tag)}
    return XmlNode("datafield", None, [*subfields, *further], attributes)


def _date(span: Span | None) -> Scalar:
    if span is None or (year := year_of(span)) is None:
        return 0
    return f"{year:04}-{span.month:02}-{span.day:02}" if span.day and year > 0 else year


def _time(time: str) -> str:
    return time.replace("Z", "+00:00")


def _history(cluster: Cluster, uris: Uris) -> list[XmlNode]:
    kinds = {"joined": "add", "left": "delete"}
    moves = (
        {"recid": uris.sources.sid(move.record), "time": _time(move.time), "type": kinds[move.action]}
        for move in cluster.history
    )
    return group("history", (XmlNode("ht", attributes=move) for move in moves))

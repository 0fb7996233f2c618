"""The metadata formats in which clusters can be harvested."""

from collections.abc import Callable
from typing import NamedTuple

from ....ontology.clusters import Cluster
from ....ontology.dates import dates_text
from ....ontology.sources import identifier_uri
from ....writers import MARCXML_NAMESPACE, marcxml
from ...web.uris import Uris
from ..persons import holders, leading_members, life_dates, standard_numbers
from ..relations import RelatedClusters
from ..viaf.marc import cluster_marc
from ..viaf.tree import XmlNode, as_xml

XSI = "http://www.w3.org/2001/XMLSchema-instance"
_DC = "http://www.openarchives.org/OAI/2.0/oai_dc/"
_DC_SCHEMA = "http://www.openarchives.org/OAI/2.0/oai_dc.xsd"
_MARC_SCHEMA = "http://www.loc.gov/standards/marcxml/schema/MARC21slim.xsd"


class Format(NamedTuple):
    namespace: str
    schema: str
    render: Callable[[Cluster, Uris, RelatedClusters], bytes]


def _dublin_core(cluster: Cluster, uris: Uris, _placed: RelatedClusters) -> bytes:
    """Every library's heading is a title, and its record a source."""
    headings = dict.fromkeys(member.authority.heading.text for member in leading_members(cluster))
    variants = holders(cluster, lambda each: (name.text for name in each.variants))
    elements = {
        "title": headings,
        "subject": holders(cluster, lambda each: (*each.occupations, *each.subjects)),
        "description": [f"Also known as: {'; '.join(variants)}"] if variants else [],
        "date": filter(None, [dates_text(life_dates(cluster))]),
        "type": ["Person"],
        "identifier": [uris.person(cluster.id)],
        "source": [uris.sources.record_uri(key) or uris.sources.sid(key) for key in cluster.keys],
        "relation": map(identifier_uri, standard_numbers(cluster)),
    }
    attributes = {
        "xmlns:oai_dc": _DC,
        "xmlns:dc": "http://purl.org/dc/elements/1.1/",
        "xmlns:xsi": XSI,
        "xsi:schemaLocation": f"{_DC} {_DC_SCHEMA}",
    }
    children = [XmlNode(f"dc:{name}", text) for name, texts in elements.items() for text in texts]
    return as_xml(XmlNode("oai_dc:dc", None, children, attributes), declared=False)


def _marc(cluster: Cluster, uris: Uris, placed: RelatedClusters) -> bytes:
    start = f'<record xmlns:xsi="{XSI}" xsi:schemaLocation="{MARCXML_NAMESPACE} {_MARC_SCHEMA}"'
    return start.encode() + marcxml(cluster_marc(cluster, uris, placed)).removeprefix(b"<record")


_MARC = Format(MARCXML_NAMESPACE, _MARC_SCHEMA, _marc)
# Harvesters know MARCXML by either name.
FORMATS = {"oai_dc": Format(_DC, _DC_SCHEMA, _dublin_core), "marc21": _MARC, "marcxml": _MARC}

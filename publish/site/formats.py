"""A person's data formats: linked from the page, and as JSON-LD inside it."""

from flask import Response
from markupsafe import Markup

from ...ontology.clusters import Cluster
from ..web.representations import representations

_NAMES = {
    "application/rdf+xml": "RDF/XML",
    "text/turtle": "Turtle",
    "application/n-triples": "N-Triples",
    "application/ld+json": "JSON-LD",
    "application/marc21+xml": "MARCXML",
    "application/marc": "MARC 21",
}
_BY_SUFFIX = {"viaf.xml": "VIAF XML", "viaf.json": "VIAF JSON", "justlinks.json": "Links (JSON)"}
_NOT_IN_SCRIPT = str.maketrans({character: f"\\u{ord(character):04x}" for character in "<>&\u2028\u2029"})


def formats() -> list[tuple[str, str, str]]:
    """The name, suffix and media type of each data format in which a person is served."""
    found: dict[str, tuple[str, str, str]] = {}
    for suffix, form in representations().by_suffix.items():
        if (media_type := form.media_types[0]) != "text/html":
            name = _BY_SUFFIX.get(suffix) or _NAMES.get(media_type, suffix)
            found.setdefault(name, (name, suffix, media_type))
    return list(found.values())


def embedded_json_ld(cluster: Cluster) -> Markup:
    for form in representations().by_suffix.values():
        if form.media_types[0] == "application/ld+json":
            body = form.render(cluster)
            body = body.get_data() if isinstance(body, Response) else body
            # In JSON these occur only inside strings, where the escape means the same.
            return Markup((body.decode() if isinstance(body, bytes) else body).translate(_NOT_IN_SCRIPT))
    return Markup()

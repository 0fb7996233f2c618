"""The URIs that this service mints. They come from the configured base, never from a request."""

import re
from dataclasses import dataclass
from urllib.parse import quote, quote_plus, urlsplit

from ...ontology.errors import OnomastError
from ...ontology.sources import Sources

DEFAULT_BASE = "http://127.0.0.1:8000"

_HOST = re.compile(r"(?:[a-z0-9._-]+|\[[0-9a-f:.]+\])(?::[0-9]{1,5})?", re.IGNORECASE)
_PATH = re.compile(r"(?:[^%?#\s\x00-\x1f]|%[0-9A-Fa-f]{2})*")


def checked_base(text: str) -> str:
    """The address in ASCII, without a final slash."""
    try:
        parts = urlsplit(text)
        host = parts.netloc if parts.netloc.isascii() else parts.netloc.encode("idna").decode()
        usable = parts.scheme in ("http", "https") and _HOST.fullmatch(host) and _PATH.fullmatch(text)
        if usable and parts.port != 0:
            return f"{parts.scheme}://{host}{quote(parts.path.rstrip('/'), safe='/%:@~+,=')}"
    except ValueError:
        pass
    raise OnomastError(f"{text!r} cannot be the base URL. Give one without ? or #, such as https://names.example.org.")


@dataclass(frozen=True)
class Uris:
    base: str  # without a final slash
    sources: Sources

    def person(self, cluster: int) -> str:
        return f"{self.base}/viaf/{cluster}"

    def document(self, cluster: int) -> str:
        return f"{self.person(cluster)}/"

    def record(self, key: str) -> str:
        return f"{self.base}/viaf/sourceID/{quote_plus(self.sources.sid(key))}"

    def concept(self, key: str) -> str:
        return f"{self.record(key)}#skos:Concept"

    def title(self, key: str) -> str:
        return f"{self.base}/title/{quote(key, safe=':', errors='replace')}"

    def scheme(self, source: str) -> str:
        return f"{self.base}/authorityScheme/{quote(source, safe='')}"

    @property
    def dataset(self) -> str:
        return f"{self.base}/viaf/data"

    @property
    def vocabulary(self) -> str:
        return f"{self.base}/ontology"

    @property
    def shapes(self) -> str:
        return f"{self.base}/shapes"

    @property
    def sparql(self) -> str:
        return f"{self.base}/sparql"

    @property
    def changes(self) -> str:
        return f"{self.base}/changes"

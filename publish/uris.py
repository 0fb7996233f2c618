"""The URIs that this service mints. They come from the configured base, never from a request."""

from dataclasses import dataclass
from urllib.parse import quote, quote_plus

from ..ontology.sources import Sources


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

    def scheme(self, source: str) -> str:
        return f"{self.base}/authorityScheme/{quote(source, safe='')}"

    @property
    def dataset(self) -> str:
        return f"{self.base}/viaf/data"

"""What ORCID and Crossref say about researchers and papers."""

from .records import Name, Title
from .value import Value


class ClaimedWork(Value, frozen=True):
    title: Title
    dois: tuple[str, ...] = ()
    isbns: tuple[str, ...] = ()


class Researcher(Value, frozen=True, tag="researcher", tag_field="is"):
    """A public ORCID record. One that is deactivated, or shows no name, has no names."""

    orcid: str
    names: tuple[Name, ...] = ()  # the preferred one first
    affiliations: tuple[str, ...] = ()
    works: tuple[ClaimedWork, ...] = ()

    @property
    def key(self) -> str:
        return f"orcid:{self.orcid}"


class Paper(Value, frozen=True, tag="paper", tag_field="is"):
    """A work that Crossref knows, with the DOIs in its list of references."""

    doi: str
    names: tuple[Name, ...] = ()
    cites: tuple[str, ...] = ()

    @property
    def key(self) -> str:
        return f"doi:{self.doi}"

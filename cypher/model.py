"""The graph that people query. Its names are a public interface, the same on both engines: see docs/graph.md."""

from ..ontology.dates import year_of
from ..ontology.records import Authority, TitleRecord
from .tables import Columns, Edges, Nodes, Table

# `load` writes these two, and `link` all the others. `link` also removes the nodes of deleted records.
AUTHORITY = Nodes(
    "Authority",
    {"key": str, "source": str, "kind": str, "heading": str, "born": int, "died": int},
    indexed=("heading",),
)
TITLE = Nodes("Title", {"key": str, "source": str, "title": str, "year": int, "language": str}, indexed=("title",))

# The neighbours, which authorities can have in common. `holders` counts the authorities that have one.
NEIGHBOUR_COLUMNS: Columns = {"key": str, "label": str, "holders": int}
ISBN = Nodes("Isbn", NEIGHBOUR_COLUMNS)
PUBLISHER = Nodes("Publisher", NEIGHBOUR_COLUMNS)
COAUTHOR = Nodes("CoAuthor", NEIGHBOUR_COLUMNS)
TITLE_KEY = Nodes("TitleKey", NEIGHBOUR_COLUMNS)
# A co-author's surname and initial. Matching uses it, since one library may abbreviate what another spells out.
SHORT_NAME = Nodes("ShortName", NEIGHBOUR_COLUMNS)
AFFILIATION = Nodes("Affiliation", NEIGHBOUR_COLUMNS)
NEIGHBOURS = (ISBN, PUBLISHER, COAUTHOR, TITLE_KEY, SHORT_NAME, AFFILIATION)

CONTRIBUTED_TO = Edges("CONTRIBUTED_TO", AUTHORITY, TITLE, {"origin": str, "role": str})
SUBJECT_OF = Edges("SUBJECT_OF", AUTHORITY, TITLE, {"origin": str})
# By the label of the neighbour that they end at.
TITLE_HAS = {
    ISBN: Edges("HAS_ISBN", TITLE, ISBN, {}),
    PUBLISHER: Edges("PUBLISHED_BY", TITLE, PUBLISHER, {}),
    COAUTHOR: Edges("NAMES", TITLE, COAUTHOR, {}),
    TITLE_KEY: Edges("TITLED", TITLE, TITLE_KEY, {}),
}
HAS = {neighbour: Edges("HAS", AUTHORITY, neighbour, {"count": int}) for neighbour in NEIGHBOURS}
RELATED_TO = Edges("RELATED_TO", AUTHORITY, AUTHORITY, {"relation": str})

# What matching needs. WROTE_WITH and CANDIDATE go from the smaller key to the larger.
NAME_KEY = Nodes("NameKey", {"key": str, "holders": int})
NAMED = Edges("NAMED", AUTHORITY, NAME_KEY, {"seeks": bool})
WROTE_WITH = Edges("WROTE_WITH", AUTHORITY, AUTHORITY, {})
CANDIDATE = Edges("CANDIDATE", AUTHORITY, AUTHORITY, {})

# What matching found. A merged or withdrawn cluster stays, without members.
LINKED = Edges("LINKED", AUTHORITY, AUTHORITY, {"verdict": str, "finding": str, "score": float, "joined": bool})
CLUSTER = Nodes("Cluster", {"key": int, "kind": str, "heading": str}, indexed=("heading",))
MEMBER_OF = Edges("MEMBER_OF", AUTHORITY, CLUSTER, {})
MERGED_INTO = Edges("MERGED_INTO", CLUSTER, CLUSTER, {})

MODEL: tuple[Table, ...] = (
    AUTHORITY,
    TITLE,
    *NEIGHBOURS,
    NAME_KEY,
    CLUSTER,
    CONTRIBUTED_TO,
    SUBJECT_OF,
    *TITLE_HAS.values(),
    *HAS.values(),
    RELATED_TO,
    NAMED,
    WROTE_WITH,
    CANDIDATE,
    LINKED,
    MEMBER_OF,
    MERGED_INTO,
)

_PERSON = "person"


def authority_row(record: Authority) -> tuple[str, str, str, str, int | None, int | None]:
    dates = record.dates
    return record.key, record.source, _PERSON, record.heading.text, year_of(dates.born), year_of(dates.died)


def title_row(record: TitleRecord) -> tuple[str, str, str | None, int | None, str | None]:
    title = record.titles[0].text if record.titles else None
    return record.key, record.source, title, record.year, record.languages[0] if record.languages else None


def cluster_row(number: int, heading: str) -> tuple[int, str, str | None]:
    return number, _PERSON, heading or None

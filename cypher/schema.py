"""The graph model. Both engines make their schema, their bulk loading and backups from this one list."""

from .tables import Columns, Edges, Nodes, Table
from .title_schema import TITLE_TABLES

# Written by `load`. Each write of a record takes the next serial, so "changed since" is a range of serials.
# `facts` and `record` are JSON; a deleted record stays, with a Deletion as its facts, to outrank older versions.
_RECORD: Columns = {
    "key": str,
    "source": str,
    "serial": int,
    "live": bool,
    "changed": str,
    "digest": str,
    "facts": str,
    "record": str,
}
AUTHORITY = Nodes("Authority", _RECORD, indexed=("serial",))
TITLE = Nodes("Title", {**_RECORD, "name_title": bool}, indexed=("serial",))
# A number or heading by which records are cited. It lets titles and authorities arrive in any order.
HANDLE = Nodes("Handle", {"key": str, "serial": int}, indexed=("serial",))
KNOWN_AS = Edges("KNOWN_AS", AUTHORITY, HANDLE, {"claim": str})
MENTIONS = Edges("MENTIONS", TITLE, HANDLE, {"mention": int})
# The record behind an OAI-PMH identifier, which is all that a feed's deletion gives.
FEED_ITEM = Nodes("FeedItem", {"key": str, "record": str})

# Written by `link`, while it enhances. `facts` is empty for a record that is no longer live.
ENHANCED = Nodes("Enhanced", {"key": str, "facts": str})
NAME_KEY = Nodes("NameKey", {"key": str, "holders": int})
FEATURE = Nodes("Feature", {"key": str, "holders": int})
TERM = Nodes("Term", {"key": str, "holders": int})  # only counted: nothing is found through it
NAMED = Edges("NAMED", AUTHORITY, NAME_KEY, {"seeks": bool})
HAS = Edges("HAS", AUTHORITY, FEATURE, {})

# Written by `link`, while it compares. A record WEIGHS the values on whose counts its scores rest.
PAIR = Nodes("Pair", {"key": str, "facts": str})
COMPARED = Edges(
    "COMPARED", AUTHORITY, AUTHORITY, {"score": float, "conflict": str, "corroborated": bool, "finding": str}
)
WEIGHS = Edges("WEIGHS", AUTHORITY, FEATURE, {})
WEIGHS_TERM = Edges("WEIGHS_TERM", AUTHORITY, TERM, {})

# Written by `link`, while it publishes. A record that is no longer live keeps its last placement.
CLUSTER = Nodes("Cluster", {"key": int, "members": str, "successor": int, "facts": str})
PLACEMENT = Nodes("Placement", {"key": str, "cluster": int, "rounds": str})
LINKED = Edges("LINKED", AUTHORITY, AUTHORITY, {"verdict": str, "finding": str, "score": float, "joined": bool})
EVENT = Nodes("Event", {"key": int, "facts": str})

STATE = Nodes("State", {"key": str, "facts": str})

# In the order of writing: whatever a row refers to comes before it, and the state that announces it comes last.
TABLES: tuple[Table, ...] = (
    AUTHORITY,
    TITLE,
    HANDLE,
    KNOWN_AS,
    MENTIONS,
    FEED_ITEM,
    ENHANCED,
    NAME_KEY,
    FEATURE,
    TERM,
    NAMED,
    HAS,
    PAIR,
    COMPARED,
    WEIGHS,
    WEIGHS_TERM,
    CLUSTER,
    PLACEMENT,
    LINKED,
    EVENT,
    *TITLE_TABLES,
    STATE,
)

"""The tables of format 1, which release 0.1 wrote. They must never change.

In that format records and clusters were JSON in nodes named `Authority`, `Title` and `Cluster`, and bookkeeping had no
labels of its own. All of that is carried over. What `link` derives from the records is not: it is made again.
"""

from . import bookkeeping, model
from .tables import Columns, Edges, Nodes, Table

_FACTS: Columns = {"key": str, "facts": str}
_COUNT: Columns = {"key": str, "holders": int}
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
AUTHORITY = Nodes("Authority", _RECORD, ("serial",))
TITLE = Nodes("Title", {**_RECORD, "name_title": bool}, ("serial",))
_HANDLE = Nodes("Handle", {"key": str, "serial": int}, ("serial",))
_NAME_KEY = Nodes("NameKey", _COUNT)
_FEATURE = Nodes("Feature", _COUNT)
_TERM = Nodes("Term", _COUNT)
CLUSTER = Nodes("Cluster", {"key": int, "members": str, "successor": int, "facts": str})
_SKETCH = Nodes("Sketch", {"key": str, "round": int, "facts": str}, ("round",))
_FILING = Nodes("Filing", _FACTS)
_CLUE = Nodes("Clue", {"key": str, "round": int}, ("round",))
_NUMBER = Nodes("Number", {"key": str, "found": bool, "drafted": int, "facts": str})
_TITLE_LINKS = Nodes("TitleLinks", {"key": str, "source": str, "live": bool, "doubts": str, "facts": str})
_COMPARED: Columns = {"score": float, "conflict": str, "corroborated": bool, "finding": str}
_LINKED: Columns = {"verdict": str, "finding": str, "score": float, "joined": bool}
STATE = Nodes("State", _FACTS)

# Each table of format 1, with the table that takes its rows as they are.
TABLES: dict[Table, Table | None] = {
    AUTHORITY: bookkeeping.STORED_AUTHORITY,
    TITLE: bookkeeping.STORED_TITLE,
    _HANDLE: bookkeeping.REFERENCE,
    Edges("KNOWN_AS", AUTHORITY, _HANDLE, {"claim": str}): bookkeeping.KNOWN_AS,
    Edges("MENTIONS", TITLE, _HANDLE, {"mention": int}): bookkeeping.MENTIONS,
    Nodes("FeedItem", {"key": str, "record": str}): bookkeeping.FEED_ITEM,
    Nodes("Enhanced", _FACTS): None,
    _NAME_KEY: None,
    _FEATURE: None,
    _TERM: None,
    Edges("NAMED", AUTHORITY, _NAME_KEY, {"seeks": bool}): None,
    Edges("HAS", AUTHORITY, _FEATURE, {}): None,
    Nodes("Pair", _FACTS): bookkeeping.PAIR,
    Edges("COMPARED", AUTHORITY, AUTHORITY, _COMPARED): bookkeeping.COMPARED,
    Edges("WEIGHS", AUTHORITY, _FEATURE, {}): None,
    Edges("WEIGHS_TERM", AUTHORITY, _TERM, {}): None,
    CLUSTER: bookkeeping.STORED_CLUSTER,
    Nodes("Placement", {"key": str, "cluster": int, "rounds": str}): bookkeeping.PLACEMENT,
    Edges("LINKED", AUTHORITY, AUTHORITY, _LINKED): model.LINKED,
    Nodes("Event", {"key": int, "facts": str}): bookkeeping.EVENT,
    Nodes("Outside", {"key": str, "serial": int, "facts": str}, ("serial",)): bookkeeping.OUTSIDE,
    _SKETCH: bookkeeping.TITLE_FEATURES,
    _FILING: bookkeeping.INDEX_ENTRY,
    _CLUE: bookkeeping.MATCH_KEY,
    Nodes("Tally", _COUNT): bookkeeping.VALUE_COUNT,
    Edges("BEARS", _SKETCH, _CLUE, {"bare": bool}): bookkeeping.HAS_MATCH_KEY,
    Edges("FILED", _FILING, _CLUE, {}): bookkeeping.INDEXED_UNDER,
    Nodes("Bundle", {"key": str, "round": int, "work": str, "facts": str}, ("round",)): bookkeeping.WORK_MEMBERSHIP,
    _NUMBER: bookkeeping.NUMBER,
    Edges("WATCHES", _NUMBER, _CLUE, {}): bookkeeping.DEPENDS_ON_KEY,
    _TITLE_LINKS: bookkeeping.TITLE_LINKS,
    Edges("ATTRIBUTED", _TITLE_LINKS, AUTHORITY, {}): bookkeeping.ATTRIBUTED,
    Nodes("Watch", _FACTS): bookkeeping.DEPENDENTS,
    STATE: None,  # the caller writes the states, with the new format's number
}

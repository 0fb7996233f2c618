"""The part of the graph model that links the names in title records."""

from .tables import Edges, Nodes, Table

# The table of schema.py, which imports this file. An edge needs only the name and the key of its ends.
_AUTHORITY = Nodes("Authority", {"key": str})

# Written by `titles orcid` and `titles crossref`: a researcher's record by `orcid:ID`, a paper by `doi:DOI`.
OUTSIDE = Nodes("Outside", {"key": str, "serial": int, "facts": str}, indexed=("serial",))

# Written by `titles link`. Whatever a run touches is stamped with its `round`, so "since" is a range of rounds.
# A sketch is what the methods need of one record; `facts` is empty once the record is gone.
SKETCH = Nodes("Sketch", {"key": str, "round": int, "facts": str}, indexed=("round",))
FILING = Nodes("Filing", {"key": str, "facts": str})  # the same for an authority or an outside record
CLUE = Nodes("Clue", {"key": str, "round": int}, indexed=("round",))  # a name, a standard number or a work key
TALLY = Nodes("Tally", {"key": str, "holders": int})
BEARS = Edges("BEARS", SKETCH, CLUE, {"bare": bool})  # bare: a name that some field gives without a link
FILED = Edges("FILED", FILING, CLUE, {})
# A title's place among works and manifestations. `work` is the key of the work's first record, or empty when alone.
BUNDLE = Nodes("Bundle", {"key": str, "round": int, "work": str, "facts": str}, indexed=("round",))
# Whose an ORCID or ISNI is. It is worked out again when a clue that it watches is stamped.
NUMBER = Nodes("Number", {"key": str, "found": bool, "drafted": int, "facts": str})
WATCHES = Edges("WATCHES", NUMBER, CLUE, {})

# The results of one process for one title record. `doubts` lists those to review, so the queue reads no `facts`.
TITLE_LINKS = Nodes("TitleLinks", {"key": str, "source": str, "live": bool, "doubts": str, "facts": str})
ATTRIBUTED = Edges("ATTRIBUTED", TITLE_LINKS, _AUTHORITY, {})

# Written by `titles pseudonyms`: lists of record keys, by what they trace, depend on or have had judged.
WATCH = Nodes("Watch", {"key": str, "facts": str})

TITLE_TABLES: tuple[Table, ...] = (
    OUTSIDE,
    SKETCH,
    FILING,
    CLUE,
    TALLY,
    BEARS,
    FILED,
    BUNDLE,
    NUMBER,
    WATCHES,
    TITLE_LINKS,
    ATTRIBUTED,
    WATCH,
)

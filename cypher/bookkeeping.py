"""The internal tables, which Onomast keeps beside the public graph of model.py.

Every label begins with `Onomast`, and no relationship leads from here into the model, so none of this lies on a path
between two persons. A column `facts` or `record` holds JSON.
"""

from .tables import Columns, Edges, Nodes, Table

# Written by `load`. Each write of a record takes the next serial, so "changed since" is a range of serials.
# A deleted record stays, with a Deletion as its facts, to outrank older versions.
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
STORED_AUTHORITY = Nodes("OnomastAuthority", _RECORD, indexed=("serial",))
STORED_TITLE = Nodes("OnomastTitle", {**_RECORD, "name_title": bool}, indexed=("serial",))
# A number or heading by which records are cited. It lets titles and authorities arrive in any order.
REFERENCE = Nodes("OnomastReference", {"key": str, "serial": int}, indexed=("serial",))
KNOWN_AS = Edges("KNOWN_AS", STORED_AUTHORITY, REFERENCE, {"claim": str})
MENTIONS = Edges("MENTIONS", STORED_TITLE, REFERENCE, {"mention": int})
# The record behind an OAI-PMH identifier, which is all that a feed's deletion gives.
FEED_ITEM = Nodes("OnomastFeedItem", {"key": str, "record": str})
# The numbers that VIAF's links file gives a record, which need not be in the store.
VIAF_LINK = Nodes("OnomastViafLink", {"key": str, "source": str, "numbers": str})

# Written by `link`, while it enhances.
TERM = Nodes("OnomastTerm", {"key": str, "holders": int})  # a value that is only counted, such as a surname

# Written by `link`, while it compares. A record WEIGHS the terms on whose counts its scores rest.
PAIR = Nodes("OnomastPair", {"key": str, "facts": str})
COMPARED = Edges(
    "COMPARED",
    STORED_AUTHORITY,
    STORED_AUTHORITY,
    {"score": float, "conflict": str, "corroborated": bool, "finding": str},
)
WEIGHS = Edges("WEIGHS", STORED_AUTHORITY, TERM, {})

# Written by `link`, while it publishes. A cluster holds its members' enhanced records.
# A record that is no longer live keeps its last placement.
STORED_CLUSTER = Nodes("OnomastCluster", {"key": int, "members": str, "successor": int, "facts": str})
PLACEMENT = Nodes("OnomastPlacement", {"key": str, "cluster": int, "rounds": str})
EVENT = Nodes("OnomastEvent", {"key": int, "facts": str})

# Written by `titles orcid` and `titles crossref`: a researcher's record by `orcid:ID`, a paper by `doi:DOI`.
OUTSIDE = Nodes("OnomastOutside", {"key": str, "serial": int, "facts": str}, indexed=("serial",))

# Written by `titles link`. A row that a run changes gets that run's `round`, so "changed since" is a range of rounds.
# What the linking methods need of one title record. `facts` is empty once the record is deleted.
TITLE_FEATURES = Nodes("OnomastTitleFeatures", {"key": str, "round": int, "facts": str}, indexed=("round",))
# The match keys of an authority or an outside record, and the value counts to which it adds.
INDEX_ENTRY = Nodes("OnomastIndexEntry", {"key": str, "facts": str})
# A name key, a standard number or a work key. Records that share one are compared.
MATCH_KEY = Nodes("OnomastMatchKey", {"key": str, "round": int}, indexed=("round",))
VALUE_COUNT = Nodes("OnomastValueCount", {"key": str, "holders": int})  # how many records have a value
# `bare` marks the name key of a field that has no link.
HAS_MATCH_KEY = Edges("HAS_MATCH_KEY", TITLE_FEATURES, MATCH_KEY, {"bare": bool})
INDEXED_UNDER = Edges("INDEXED_UNDER", INDEX_ENTRY, MATCH_KEY, {})
# A title record's work and manifestation. `work` is the key of the work's first record, or empty if it has no other.
WORK_MEMBERSHIP = Nodes(
    "OnomastWorkMembership", {"key": str, "round": int, "work": str, "facts": str}, indexed=("round",)
)
# The owner of an ORCID or ISNI. It is worked out again when a match key that it depends on has changed.
NUMBER = Nodes("OnomastNumber", {"key": str, "found": bool, "drafted": int, "facts": str})
DEPENDS_ON_KEY = Edges("DEPENDS_ON_KEY", NUMBER, MATCH_KEY, {})

# The results of one process for one title record. `doubts` lists those to review, so the queue reads no `facts`.
TITLE_LINKS = Nodes("OnomastTitleLinks", {"key": str, "source": str, "live": bool, "doubts": str, "facts": str})
ATTRIBUTED = Edges("ATTRIBUTED", TITLE_LINKS, STORED_AUTHORITY, {})
# Lists of the authorities whose title links have changed since the last `link`, which empties this table.
RELINKED = Nodes("OnomastRelinked", {"key": str, "facts": str})

# Written by `link` and `titles pseudonyms`: lists of record keys, by what they trace, depend on or have had judged.
DEPENDENTS = Nodes("OnomastDependents", {"key": str, "facts": str})

STATE = Nodes("OnomastState", {"key": str, "facts": str})

BOOKKEEPING: tuple[Table, ...] = (
    STORED_AUTHORITY,
    STORED_TITLE,
    REFERENCE,
    KNOWN_AS,
    MENTIONS,
    FEED_ITEM,
    VIAF_LINK,
    TERM,
    PAIR,
    COMPARED,
    WEIGHS,
    STORED_CLUSTER,
    PLACEMENT,
    EVENT,
    OUTSIDE,
    TITLE_FEATURES,
    INDEX_ENTRY,
    MATCH_KEY,
    VALUE_COUNT,
    HAS_MATCH_KEY,
    INDEXED_UNDER,
    WORK_MEMBERSHIP,
    NUMBER,
    DEPENDS_ON_KEY,
    TITLE_LINKS,
    ATTRIBUTED,
    RELINKED,
    DEPENDENTS,
    STATE,
)

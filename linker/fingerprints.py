"""Which rules each kind of run rests on. When their fingerprint changes, the next run looks at everything."""

from ..cypher.fingerprint import fingerprint

_RULES = "ontology", "cypher", "linker"
_NO_RULES = "cypher/embedded", "cypher/server", "linker/measuring"


def cluster_rules() -> str:
    return fingerprint(*_RULES, without=(*_NO_RULES, "linker/titles", "linker/pseudonyms"))


def title_rules() -> str:
    """Of title links and of moves between pseudonyms, which share much code."""
    return fingerprint(*_RULES, without=_NO_RULES)

"""Which rules the linker's runs rest on. When their fingerprint changes, the next run looks at everything."""

from ...cypher.fingerprint import fingerprint

_RULES = "ontology", "cypher", "linker"
_NO_RULES = "cypher/embedded", "cypher/server", "linker/evaluation"


def linker_rules() -> str:
    return fingerprint(*_RULES, without=_NO_RULES)

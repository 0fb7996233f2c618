"""The fingerprint of the linker's code and weights. When it changes, the next run links everything again."""

from ...cypher.fingerprint import fingerprint

_RULES = "ontology", "cypher", "linker"
_NO_RULES = "cypher/embedded", "cypher/server", "linker/evaluation"


def linker_rules() -> str:
    return fingerprint(*_RULES, without=_NO_RULES)

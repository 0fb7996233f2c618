"""What all carriers of MARC tolerate alike in a leader and in fields."""

import re

from ....ontology.source_record import Field

LEADER_TAGS = ("LDR", "000", "leader", "LEADER", "ldr")  # under which some systems write the leader as a field
_CONTROLS = re.compile(r"[\x00-\x1f]")
_LEADER_BLANKS = str.maketrans("#^\\-_\xa0", "      ")


def checked_leader(leader: str, warnings: list[str]) -> str:
    """Twenty-four characters. Of a leader with another length, only what can be placed with certainty is kept."""
    if len(leader) == 24:
        if leader[10:12] != "22":
            warnings.append("wrong indicator count")
        return leader if leader.replace(" ", "").isalnum() else _CONTROLS.sub(" ", leader).translate(_LEADER_BLANKS)
    warnings.append("wrong leader length" if leader else "no leader")
    leader = _CONTROLS.sub(" ", leader).translate(_LEADER_BLANKS)
    if re.fullmatch(r"[0-9 ]{5}[a-z ]{2}...22[0-9 ]{5}...45.? *", leader):
        return leader.ljust(24)[:24]  # only blanks at its end were trimmed or added
    # Status, type and level are the first letters, whatever became of the length before them.
    codes = re.match(r"\s*[0-9 ]{0,7}([acdnopsx][a-z][a-z ]?)", leader)
    return f"00000{codes[1] if codes else '':<5}2200000   4500" if leader else ""


def fixed_text(text: str, warnings: list[str]) -> str:
    """A control field's text, with blanks for control characters so that its positions hold."""
    if text.isprintable() or not _CONTROLS.search(text):
        return text
    warnings.append("control character")
    return _CONTROLS.sub(" ", text)


def data_field(tag: str, lead: str, subfields: tuple[tuple[str, str], ...], warnings: list[str]) -> Field:
    """`lead` is all that stands before the first subfield: two indicators, if all is well."""
    if len(lead) == 2:
        return Field(tag, lead, subfields)
    if len(lead) > 2 and not subfields:
        warnings.append("no subfield code")
        return Field(tag, lead[:2], (("a", lead[2:]),))
    warnings.append("wrong indicators")
    return Field(tag, "".join(filter(str.isprintable, lead))[:2].ljust(2), subfields)

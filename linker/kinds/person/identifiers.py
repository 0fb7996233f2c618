"""The evidence of the identifiers that records assert."""

from ....ontology.records import Authority
from .weights import Observation


def _numbers(authority: Authority) -> dict[str, set[str]]:
    found: dict[str, set[str]] = {}
    for identifier in authority.identifiers:
        found.setdefault(identifier.scheme, set()).add(identifier.value)
    for key in (authority.key, *authority.former_keys, *authority.other_keys):
        scheme, _, value = key.partition(":")
        found.setdefault(scheme, set()).add(value)
    return found


def _only_from_viaf(authority: Authority, scheme: str) -> bool:
    origins = {each.from_viaf for each in authority.identifiers if each.scheme == scheme}
    return origins == {True}


def observe_identifiers(a: Authority, b: Authority) -> tuple[Observation | None, Observation | None]:
    """Those that agree, and those that disagree. Identifiers are copied from each other, so several count as one."""
    if not a.identifiers and not b.identifiers:
        return None, None
    ours, theirs = _numbers(a), _numbers(b)
    schemes = sorted({each.scheme for each in a.identifiers + b.identifiers} & ours.keys() & theirs.keys())
    same = [(scheme, value) for scheme in schemes for value in sorted(ours[scheme] & theirs[scheme])]
    # Two records of one file have different numbers in it by nature.
    other = [each for each in schemes if ours[each].isdisjoint(theirs[each]) and not each == a.source == b.source]
    # The ISNIs that VIAF's links file gives two records differ whenever their VIAF ids do, and say no more than those.
    other = [each for each in other if each == "viaf" or not (_only_from_viaf(a, each) or _only_from_viaf(b, each))]
    agreeing = disagreeing = None
    if same:
        made = {(each.scheme, each.value) for each in a.identifiers + b.identifiers if each.machine_made}
        grade = "machine_made" if made.issuperset(same) else "same"
        text = "; ".join(f"{scheme} {value}" for scheme, value in same[:5])
        note = "the same identifier" + (", marked as machine-made" if grade == "machine_made" else "")
        agreeing = Observation("identifier", ((f"identifier.{grade}", 1),), text, text, note, corroborates=True)
    if other:
        # VIAF's numbers change whenever its clusters merge.
        grade = "other_viaf" if other == ["viaf"] else "other"
        left, right = ("; ".join(f"{scheme} {min(each[scheme])}" for scheme in other) for each in (ours, theirs))
        disagreeing = Observation("identifier", ((f"identifier.{grade}", 1),), left, right, "different identifiers")
    return agreeing, disagreeing

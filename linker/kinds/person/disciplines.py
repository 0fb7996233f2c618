"""The broad fields behind Dewey and Library of Congress classes, by which the two schemes can be compared."""

from bisect import bisect_right
from collections.abc import Iterator

from ....ontology.enhanced import Element, EnhancedAuthority
from .weights import Observation

MATHEMATICS = "mathematics and computing"
ENGINEERING = "physical sciences and engineering"
LIFE = "earth and life sciences"
ECONOMICS = "economics"
LAW = "law"
SOCIETY = "social sciences"
ARCHITECTURE = "architecture"
HUMANITIES = "arts and humanities"
SCIENCES = frozenset((MATHEMATICS, ENGINEERING, LIFE))

# Each field runs up to the next number.
_DEWEY = {
    "000": MATHEMATICS, "007": SOCIETY, "100": HUMANITIES, "150": SOCIETY, "160": HUMANITIES, "300": SOCIETY,
    "330": ECONOMICS, "340": LAW, "360": SOCIETY, "380": ECONOMICS, "390": SOCIETY, "400": HUMANITIES,
    "500": ENGINEERING, "510": MATHEMATICS, "520": ENGINEERING, "550": LIFE, "600": ENGINEERING, "610": LIFE,
    "620": ENGINEERING, "630": LIFE, "650": ECONOMICS, "660": ENGINEERING, "690": ARCHITECTURE, "730": HUMANITIES,
}  # fmt: skip
_CONGRESS = {
    "A": HUMANITIES, "BF": SOCIETY, "BH": HUMANITIES, "G": SOCIETY, "GB": LIFE, "GF": SOCIETY, "HB": ECONOMICS,
    "HM": SOCIETY, "K": LAW, "L": SOCIETY, "M": HUMANITIES, "NA": ARCHITECTURE, "NB": HUMANITIES, "Q": ENGINEERING,
    "QA": MATHEMATICS, "QB": ENGINEERING, "QE": LIFE, "T": ENGINEERING, "U": SOCIETY,
}  # fmt: skip
_SCHEMES = {"ddc": (list(_DEWEY), _DEWEY), "lcc": (list(_CONGRESS), _CONGRESS)}


def disciplines(record: EnhancedAuthority) -> list[str]:
    """The commonest first."""
    found: dict[str, None] = {}
    for tally in record.elements.get(Element.SUBJECT_AREA, ())[:50]:
        scheme, _, number = tally.value.partition(":")
        if scheme in _SCHEMES and number[:1].isalnum() and number[0].isdigit() == (scheme == "ddc"):
            starts, fields = _SCHEMES[scheme]
            found[fields[starts[bisect_right(starts, number.ljust(3, "0")) - 1]]] = None
    return list(found)


def observe_disciplines(a: EnhancedAuthority, b: EnhancedAuthority) -> Iterator[Observation]:
    if not (ours := disciplines(a)) or not (theirs := disciplines(b)):
        return
    if shared := next((each for each in ours if each in theirs), None):
        yield Observation("discipline", (("discipline.shared", 1),), shared, shared, "by their classes", True)
        return
    remote = {each in SCIENCES for each in ours}.isdisjoint(each in SCIENCES for each in theirs)
    grade, note = ("remote", "far apart") if remote else ("neighbouring", "different, but not far apart")
    yield Observation("discipline", ((f"discipline.{grade}", 1),), ours[0], theirs[0], note)

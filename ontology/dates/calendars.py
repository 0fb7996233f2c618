"""Converting years and centuries of other calendars and eras to Western years."""

from collections.abc import Collection

from .spans import LAST_YEAR

Years = tuple[int, int]

_LUNAR_YEAR = 0.970224
_HIJRA = 621.5774


def from_hijri(first: int, last: int) -> Years:
    return int(_HIJRA + _LUNAR_YEAR * first), int(_HIJRA + _LUNAR_YEAR * (last + 1))


def is_hijri_of(hijri: int, western: int) -> bool:
    """Whether two numbers are one year by a Muslim calendar, lunar or solar, and by the Western one."""
    earliest, latest = from_hijri(hijri, hijri)
    return earliest - 1 <= western <= latest + 1 or western - hijri in (621, 622)


def western_years(digits: str, words: Collection[str]) -> Years | None:
    """The first and last year that a number can mean, given the words for century and era that cover it."""
    if len(digits) > 4:
        return None
    first, last = int(digits.replace("x", "0")), int(digits.replace("x", "9"))
    if not last:
        return None
    if "century" in words and first == last and last <= (40 if "bc" in words else 21):
        first, last = (first - 1) * 100, first * 100 - 1
        if "bc" in words:
            first, last = first + 1, last + 1
    first = max(first, 1)
    if "bc" in words:
        return -last, -first
    if "hijri" in words:
        first, last = from_hijri(first, last)
    elif "solar" in words:
        first, last = first + 621, last + 622
    return (first, last) if first <= LAST_YEAR else None

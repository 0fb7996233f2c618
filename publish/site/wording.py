"""The linker's stored English, in the visitor's language. What is not among the known phrases stays as it is."""

import re
from functools import cache

from .languages import language, translated
from .phrases import DATES, PHRASES

_PLACE = re.compile(r"\{(\w+)\}")
# What may stand in each place. A reason, a kind or a date is itself translated.
_PATTERNS = {"n": r"[0-9][0-9,.]*%?", "key": r"[^\s:]+:\S+?", "kinds": r"[\w ,-]+", "when": r"[^–/]+?"}
_JOINTS = ("; ", ", ", ": ")
_SCHEMES = {"isni": "ISNI", "orcid": "ORCID", "viaf": "VIAF (OCLC)", "wikidata": "Wikidata", "doi": "DOI"}
_LONGEST = 600


def identifier_label(scheme: str) -> str:
    return _SCHEMES.get(scheme, scheme)


@cache
def _readers(phrases: tuple[str, ...]) -> list[tuple[re.Pattern[str], str]]:
    """The phrases with places, those with the most words of their own first."""

    def pattern(text: str) -> str:
        parts = _PLACE.split(text)
        return "".join(
            f"(?P<{part}>{_PATTERNS.get(part.rstrip('0123456789'), '.+?')})" if place % 2 else re.escape(part)
            for place, part in enumerate(parts)
        )

    ordered = sorted((text for text in phrases if "{" in text), key=lambda text: -len(_PLACE.sub("", text)))
    return [(re.compile(pattern(text)), text) for text in ordered]


def known_phrase(text: str) -> str | None:
    """None if any part of the text is unknown."""
    if text in PHRASES:
        return translated(text)
    for reader, template in _readers(PHRASES):
        if found := reader.fullmatch(text):
            values = {name: _value(name.rstrip("0123456789"), value) for name, value in found.groupdict().items()}
            if None not in values.values():
                return translated(template).format(**values)
    for joint in _JOINTS:
        for place in (found.start() for found in re.finditer(joint, text)):
            if (head := known_phrase(text[:place])) is not None:
                tail = known_phrase(text[place + len(joint) :])
                space = "\u202f" if language() == "fr" and joint != ", " else ""
                if tail is not None:
                    return f"{head}{space}{joint}{tail}"
    return None


def _value(place: str, text: str) -> str | None:
    if place in ("reason", "kinds"):
        return known_phrase(text)
    if place == "n" and language() != "en":
        return text.translate({ord(","): "\u202f", ord("."): ",", ord("%"): "\u202f%"})
    return dates_phrase(text) if place == "when" else text


def phrase(text: str) -> str:
    # The search for parts is exponential in their number.
    if language() == "en" or len(text) > _LONGEST or len(re.findall("[;,:] ", text)) > 8:
        return str(text)
    return known_phrase(text) or str(text)


def dates_phrase(text: str) -> str:
    """`ca. 215 B.C.`, `active 16th century`, and the values of evidence that are made of such words."""
    if language() == "en" or not re.search("[a-zA-Z]", text):
        return text
    if text in DATES:
        return translated(text)
    if (parts := re.split("( ?[–/] ?)", text))[1:]:
        return "".join(map(dates_phrase, parts))
    for reader, template in _readers(DATES):
        if found := reader.fullmatch(text):
            return translated(template).format(**{name: dates_phrase(each) for name, each in found.groupdict().items()})
    return text

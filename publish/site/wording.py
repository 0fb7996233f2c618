"""The linker's stored English, in the visitor's language.

Its vocabulary is the entries of the .po files with the contexts `linker` and `dates`. What is not there stays as it is.
"""

import re
from functools import cache, lru_cache
from string import digits

from ...ontology.dates import span_text
from ...ontology.records import Span
from .languages import day, gettext, language, vocabulary

_PLACE = re.compile(r"\{(\w+)\}")
# What may stand in a place. A `phrase` is itself translated; any other place takes any text.
_PATTERNS = {"n": r"[0-9][0-9,.]*%?", "key": r"[^\s:]+:\S+?", "who": r"\S+"}
_SCHEMES = {"isni": "ISNI", "orcid": "ORCID", "viaf": "VIAF (OCLC)", "wikidata": "Wikidata", "doi": "DOI"}
_LONGEST = 600


def identifier_label(scheme: str) -> str:
    return _SCHEMES.get(scheme, scheme)


@cache
def _readers(code: str, context: str) -> list[tuple[re.Pattern[str], str]]:
    """The phrases with places and their translations, those with the most words of their own first."""

    def pattern(text: str) -> str:
        return "".join(
            f"(?P<{part}>{_PATTERNS.get(part.rstrip(digits), '.+?')})" if place % 2 else re.escape(part)
            for place, part in enumerate(_PLACE.split(text))
        )

    phrases = vocabulary(code, context)
    ordered = sorted((text for text in phrases if "{" in text), key=lambda text: -len(_PLACE.sub("", text)))
    return [(re.compile(pattern(text)), phrases[text]) for text in ordered]


@lru_cache(maxsize=4096)
def known_phrase(code: str, text: str) -> str | None:
    """None if any part of the text is unknown."""
    if whole := vocabulary(code, "linker").get(text):
        return whole
    for reader, translation in _readers(code, "linker"):
        if found := reader.fullmatch(text):
            values = {name: _value(code, name.rstrip(digits), value) for name, value in found.groupdict().items()}
            if None not in values.values():
                return translation.format(**values)
    for joint in re.finditer("[;,:] ", text):
        if (head := known_phrase(code, text[: joint.start()])) and (tail := known_phrase(code, text[joint.end() :])):
            space = "\u00a0" if code == "fr" and joint[0] != ", " else ""
            return f"{head}{space}{joint[0]}{tail}"
    return None


def _value(code: str, place: str, text: str) -> str | None:
    if place == "phrase":
        return known_phrase(code, text)
    if place == "n":
        return text.translate({ord(","): "." if code == "de" else "\u202f", ord("."): ",", ord("%"): "\u00a0%"})
    return text


def phrase(text: str) -> str:
    if text == "prior":
        return gettext("starting odds")
    known = None if language() == "en" or len(text) > _LONGEST else known_phrase(language(), str(text))
    return known or str(text)


def span_phrase(span: Span | None) -> str:
    """A known day is spelt out."""
    text = span_text(span)
    return day(text) if re.fullmatch(r"[12][0-9]{3}-[0-9]{2}-[0-9]{2}", text) else dates_phrase(text)


def dates_phrase(text: str) -> str:
    """`ca. 215 B.C.`, `active 16th century`, and the values of evidence that are made of such words."""
    if language() == "en" or not re.search("[a-zA-Z]", text):
        return text
    if whole := vocabulary(language(), "dates").get(text):
        return whole
    if (parts := re.split("( ?[–/] ?)", text))[1:]:
        return "".join(map(dates_phrase, parts))
    for reader, translation in _readers(language(), "dates"):
        if found := reader.fullmatch(text):
            return translation.format(**{name: dates_phrase(each) for name, each in found.groupdict().items()})
    return text

"""The visitor's language. The .po files are read as they are, so nothing needs compiling."""

from collections.abc import Mapping
from datetime import datetime
from functools import cache, lru_cache
from importlib.resources import files
from typing import cast

from babel.core import Locale, get_global
from babel.dates import format_date
from babel.messages.catalog import Message
from babel.messages.pofile import read_po
from babel.numbers import format_decimal, format_percent
from flask import g, request

from .addresses import cookie

LANGUAGES = {"en": "English", "de": "Deutsch", "fr": "Français"}
# Catalogues use ISO 639-2's bibliographic codes, which the locale data knows only under other names.
_BIBLIOGRAPHIC = {
    **{"alb": "sq", "arm": "hy", "baq": "eu", "bur": "my", "chi": "zh", "cze": "cs", "dut": "nl", "fre": "fr"},
    **{"geo": "ka", "ger": "de", "gre": "el", "ice": "is", "mac": "mk", "mao": "mi", "may": "ms", "per": "fa"},
    **{"rum": "ro", "slo": "sk", "tib": "bo", "wel": "cy"},
}


def language() -> str:
    if "language" not in g:
        # The first acceptable one: a browser that asks for `de-CH, en` wants German.
        asked = (
            tag.replace("_", "-").partition("-")[0].lower() for tag, quality in request.accept_languages if quality
        )
        g.language = next((code for code in (cookie("language"), *asked) if code in LANGUAGES), "en")
    return cast(str, g.language)


@cache
def _catalogue(code: str, context: str | None = None) -> dict[str, tuple[str, ...]]:
    if code == "en":
        return {}
    return {
        (each.id if isinstance(each.id, str) else each.id[0]): (text,) if isinstance(text, str) else tuple(text)
        for each in _messages(code)
        if each.id and each.context == context and (text := each.string)
    }


@cache
def _messages(code: str) -> list[Message]:
    with (files("onomast.publish.site") / "translations" / f"{code}.po").open("rb") as file:
        return list(read_po(file))


@cache
def vocabulary(code: str, context: str) -> dict[str, str]:
    return {message: forms[0] for message, forms in _catalogue(code, context).items()}


def translated(message: str) -> str:
    return _catalogue(language()).get(message, (message,))[0]


def translated_plural(singular: str, plural: str, count: int) -> str:
    forms = _catalogue(language()).get(singular, (singular, plural))
    return forms[0] if count == 1 or (count == 0 and language() == "fr") else forms[-1]


def gettext(message: str, /, **values: object) -> str:
    return translated(message).format(**values)


def ngettext(singular: str, plural: str, count: int, /, **values: object) -> str:
    return translated_plural(singular, plural, count).format(n=figure(count), **values)


def N_(message: str) -> str:
    """Marks a message that is translated where it is shown."""
    return message


@cache
def _locale(code: str) -> Locale:
    return Locale.parse("en_GB" if code == "en" else code)


@lru_cache(maxsize=4096)
def _decimal(value: float, pattern: str | None, code: str) -> str:
    return format_decimal(value, pattern, locale=_locale(code))


@lru_cache(maxsize=4096)
def _day(date: str, code: str) -> str:
    try:
        return format_date(datetime.fromisoformat(date), "long", locale=_locale(code))
    except ValueError:
        return date


def figure(value: int) -> str:
    return str(value) if value < 1000 else _decimal(value, None, language())


def weight(value: float, digits: int = 2) -> str:
    """A weight with its sign. With the two decimals that are stored, a column of weights adds up to its score."""
    pattern = "0." + "0" * digits
    return _decimal(value or 0, f"+{pattern};−{pattern}" if value else pattern, language())


def percent(share: float) -> str:
    """A share in per cent, never rounded to 100% or 0%."""
    locale = _locale(language())
    if 0.995 <= share < 1:
        return f">\u202f{format_percent(0.99, locale=locale)}"
    if 0 < share <= 0.005:
        return f"<\u202f{format_percent(0.01, locale=locale)}"
    return format_percent(share, locale=locale)


def day(time: str) -> str:
    return _day(time[:10], language())


def moment(time: str) -> str:
    return f"{day(time)}, {time[11:16]}\u00a0UTC"


def language_name(code: str) -> str:
    short = _BIBLIOGRAPHIC.get(code) or get_global("language_aliases").get(code, code)
    return cast(Mapping[str, str], _locale(language()).languages).get(short, code)


def country_name(code: str) -> str:
    return cast(Mapping[str, str], _locale(language()).territories).get(code, code)

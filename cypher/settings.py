"""Reading a store's `onomast.toml`. A mistake in it stops the command: nothing is silently ignored."""

import codecs
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple, cast

from ..ontology.errors import OnomastError
from ..ontology.sources import Sources, check_code
from ..ontology.value import Value

TEMPLATE = """\
# Settings of this Onomast store. All are optional: remove the # before a line to use it.

# The address at which people reach the service. It begins every URI, so choose it once.
# base_url = "https://names.example.org"

# The service's name, whom to write to, and the terms for its data.
# name = "Example Authority File"
# contact = "names@example.org"
# licence = "https://creativecommons.org/publicdomain/zero/1.0/"

# Leave the title records out of the SPARQL store, which is then smaller and sooner built.
# sparql_titles = false

# VIAF's source codes (LC, DNB, BNF, SUDOC, ...) are built in, and any other code works without set-up.
# A table like this gives a source a name and URIs. {id} stands for a record's number.
# With unique_headings, a name without a link attaches to the authority that has the same heading.
# [sources.TOWN]
# name = "Town Library"
# language = "en"
# uri = "https://library.example.org/authorities/{id}"
# person_uri = "https://library.example.org/persons/{id}"
# licence = "https://creativecommons.org/publicdomain/zero/1.0/"
# unique_headings = false

# OAI-PMH feeds to keep up with. Repeat the table for each; prefix and set may be left out.
# After loading a dump, add a line like "from = 2024-03-01" with the dump's date.
# [[feeds]]
# source = "TOWN"
# url = "https://library.example.org/oai"
# prefix = "marc21"
# set = "authorities"
"""


class SettingsError(OnomastError):
    """An `onomast.toml` that cannot be used."""


class Feed(Value, frozen=True):
    """An OAI-PMH feed. An empty `prefix` leaves the choice of format to the harvester.

    `since` and `until` bound the changes that are asked for. Each is a day, or a time in UTC (`2024-03-01T10:00:00Z`).
    """

    source: str
    url: str
    prefix: str = ""
    set: str = ""
    since: str = ""
    until: str = ""


@dataclass(frozen=True)
class Settings:
    base_url: str = ""  # without a final slash
    name: str = "Onomast"
    contact: str = ""
    licence: str = ""
    sources: Sources = field(default_factory=Sources)
    feeds: tuple[Feed, ...] = ()
    sparql_titles: bool = True


class _Rule(NamedTuple):
    kind: type
    wanted: str
    pattern: str = ""

    def accepts(self, value: object) -> bool:
        return isinstance(value, self.kind) and (not self.pattern or bool(re.fullmatch(self.pattern, str(value))))


def _text(pattern: str, wanted: str) -> _Rule:
    return _Rule(str, wanted, pattern)


_NOT_IN_URI = r'\s\x00-\x1f\x7f<>"{}|\\^`'
_TEXT = _text(r"[^\x00-\x1f\x7f]*", "one line of text in quotation marks")
_SWITCH = _Rule(bool, "true or false, without quotation marks")
_PATTERN = _text(
    rf"|(?=.*\{{id\}})(?:https?://|urn:)(?:[^{_NOT_IN_URI}]|\{{id\}}|\{{check\}})+",
    'a URI with {id} for the record\'s number, such as "https://example.org/names/{id}"',
)
_TOP = {
    "base_url": _text(
        rf"|https?://[^{_NOT_IN_URI}/?#@]+[^{_NOT_IN_URI}?#]*",
        'an address without ? or #, such as "https://names.example.org"',
    ),
    "name": _TEXT,
    "contact": _TEXT,
    "licence": _TEXT,
    "sparql_titles": _SWITCH,
    "sources": _Rule(dict, "tables headed [sources.CODE]"),
    "feeds": _Rule(list, "tables headed [[feeds]], with double brackets"),
}
_SOURCE = {
    "name": _TEXT,
    "language": _text(r"|[A-Za-z]{2,3}(?:-[A-Za-z0-9]{2,8})*", 'a language tag, such as "en" or "de-CH"'),
    "uri": _PATTERN,
    "person_uri": _PATTERN,
    "licence": _TEXT,
    "unique_headings": _SWITCH,
}
_MOMENT = _Rule(object, "a day or a time")  # with or without quotation marks; `check_period` says more
_FEED = {
    "source": _TEXT,
    "url": _text(r"https?://[^\s/]\S*", 'an address, such as "https://example.org/oai"'),
    "prefix": _TEXT,
    "set": _TEXT,
    "from": _MOMENT,
    "until": _MOMENT,
}


def _checked(table: object, rules: Mapping[str, _Rule], place: str) -> dict[str, Any]:
    if not isinstance(table, dict):
        raise SettingsError(f"{place} must be a table of settings. It may have {', '.join(rules)}.")
    settings = cast(dict[str, Any], table)
    where = f" in {place}" if place else ""
    for key, value in settings.items():
        if key not in rules:
            if place and key in _TOP:
                remedy = "Move it above the first line that has square brackets."
            elif close := get_close_matches(key.lower(), rules, 1):
                remedy = f"Did you mean {close[0]}?"
            else:
                remedy = f"Remove it, or use one of {', '.join(rules)}."
            raise SettingsError(f"unknown setting {key!r}{where}. {remedy}")
        if not rules[key].accepts(value):
            raise SettingsError(f"{key}{where} cannot be {value!r}. Write {rules[key].wanted}.")
    return settings


def _feed(table: object, number: int) -> Feed:
    settings = _checked(table, _FEED, f"[[feeds]] number {number}")
    for key in ("source", "url"):
        if key not in settings:
            raise SettingsError(f'[[feeds]] number {number} has no {key}. Add a line {key} = "...".')
    check_code(settings["source"])
    since, until = (_moment_text(settings.pop(key, "")) for key in ("from", "until"))
    try:
        check_period(since, until)
    except OnomastError as error:
        raise SettingsError(f"[[feeds]] number {number}: {error}") from error
    return Feed(**settings, since=since, until=until)


def _moment_text(value: object) -> str:
    """Return a day or time as text. TOML parses one that is written without quotation marks."""
    if isinstance(value, datetime):
        return (value.astimezone(UTC) if value.tzinfo else value).strftime("%Y-%m-%dT%H:%M:%SZ")
    return str(value)


def check_period(since: str, until: str) -> None:
    """Check that each end of a harvest's period is empty, a day or a time in UTC, and that they are in order."""
    for name, text in ("from", since), ("until", until):
        try:
            if not re.fullmatch(r"([12]\d{3}-\d\d-\d\d(T\d\d:\d\d:\d\dZ)?)?", text):
                raise ValueError(text)
            datetime.fromisoformat(text or "2000-01-01")
        except ValueError:
            raise OnomastError(
                f"{name} cannot be {text!r}. Write a day, such as 2024-03-01, or a time in UTC: 2024-03-01T10:00:00Z."
            ) from None
    if until and since[: len(until)] > until:
        raise OnomastError(f"from ({since}) is after until ({until}). Swap them.")


def decode_text(data: bytes) -> str:
    """Decode a file that an editor saved as UTF-8, UTF-16 or Windows-1252."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    if b"\0" in data[:2]:
        return data.decode("utf-16-le" if data[0] else "utf-16-be", "replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")


def _settings(document: object) -> Settings:
    top = _checked(document, _TOP, "")
    sources = {code: _checked(table, _SOURCE, f"[sources.{code}]") for code, table in top.pop("sources", {}).items()}
    feeds = tuple(_feed(table, number) for number, table in enumerate(top.pop("feeds", ()), 1))
    base_url = top.pop("base_url", "").rstrip("/")
    return Settings(base_url, sources=Sources(sources), feeds=feeds, **top)


def read_settings(path: Path) -> Settings:
    """The settings in the file, or the defaults when there is no file."""
    try:
        return _settings(tomllib.loads(decode_text(path.read_bytes())))
    except FileNotFoundError:
        return Settings()
    except OSError as error:
        raise SettingsError(f"{path}: {error.strerror}. Make it a file that you may read.") from error
    except tomllib.TOMLDecodeError as error:
        raise SettingsError(
            f'{path}: {error}. Correct that line: text goes in straight quotation marks, as in name = "Town Library".'
        ) from error
    except OnomastError as error:
        raise SettingsError(f"{path}: {error}") from error

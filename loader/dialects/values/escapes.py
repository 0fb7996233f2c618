"""Escapes and markup that an earlier conversion left in a record's text."""

import re
from html.entities import html5

from ...formats.marc.mnemonics import NAMED, expanded

_ESCAPE = re.compile(
    r"&(?P<name>[A-Za-z][A-Za-z0-9]{1,30};)|&#(?P<decimal>[0-9]{1,7});|&#[xX](?P<html>[0-9A-Fa-f]{1,6});"
    r"|<U\+(?P<angled>[0-9A-Fa-f]{4,8})>|\{U\+(?P<braced>[0-9A-Fa-f]{4,6})\}|\\u(?P<json>[0-9A-Fa-f]{4})"
    r"|_x(?P<excel>00[01][0-9A-F])_"
)
_ANY_ESCAPE = re.compile(r"&#?\w+;|<[/\w]|\{|\\u|_x00")
_INLINE = "a|b|i|u|em|strong|span|font|small|sub|sup|p|div|cite|abbr|mark"
_CLOSING = re.compile(rf"</({_INLINE})>", re.IGNORECASE)
_TAG = re.compile(rf"</?({_INLINE})(?:\s+[\w-]+=[^<>]*)?>", re.IGNORECASE)
_ANY_TAG = re.compile(r"(?<!<)</?[a-z]")
_BREAK = re.compile(r"<br ?/?>", re.IGNORECASE)


def unescaped(text: str) -> str:
    """Only whole escapes count, so `AT&T` stays. A tag goes only if it is closed, since `Otto <I>` is a name."""
    if not _ANY_ESCAPE.search(text):
        return text
    if _ANY_TAG.search(_without_tags(text)):
        return text  # more than formatting, so the markup is itself the text
    for _ in range(2):  # text is often escaped twice: `&amp;uuml;`
        text = _ESCAPE.sub(_character, text)
    text = _without_tags(text)
    if "{" in text and NAMED.search(text):
        text = expanded(text)
    # Each half of a UTF-16 pair may have had an escape of its own.
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _without_tags(text: str) -> str:
    if "<" not in text:
        return text
    closed = {name.lower() for name in _CLOSING.findall(text)}
    return _TAG.sub(lambda tag: "" if tag[1].lower() in closed else tag[0], _BREAK.sub(" ", text))


def _character(escape: re.Match[str]) -> str:
    if escape["name"]:
        return html5.get(escape["name"], escape[0])
    point = int(escape[escape.lastindex or 0], 10 if escape["decimal"] else 16)
    if 0x80 <= point < 0xA0 and point not in (0x88, 0x89, 0x98, 0x9C):
        return bytes([point]).decode("cp1252", "ignore")  # as browsers read `&#146;`; the others mark non-sorting text
    return chr(point) if 0 < point <= 0x10FFFF else escape[0]

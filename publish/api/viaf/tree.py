"""A document as a tree, and the three ways in which VIAF has written one: as XML, and as two kinds of JSON."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

Scalar = str | int | float
DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'

_SPECIAL = re.compile('[&<>"\x00-\x1f\x85\u2028\u2029\ud800-\udfff\ufffe\uffff]')
# Line breaks are written as references, so that a document stays on one line of a dump.
_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"} | {
    end: f"&#{ord(end)};" for end in "\t\n\r\x85\u2028\u2029"
}
_NO_ATTRIBUTES: Mapping[str, Scalar] = {}


class XmlNode(NamedTuple):
    """An XML element. A value is a number in VIAF's JSON of 2025 only if it is a number here."""

    name: str
    text: Scalar | None = None
    children: Sequence["XmlNode | bytes"] = ()  # bytes are finished XML
    attributes: Mapping[str, Scalar] = _NO_ATTRIBUTES


def group(name: str, children: Iterable[XmlNode], **attributes: Scalar) -> list[XmlNode]:
    """A list with one element that holds these children, or an empty list if there are none."""
    found = list(children)
    return [XmlNode(name, None, found, attributes)] if found else []


def escaped(value: Scalar) -> str:
    """Characters that XML cannot hold become U+FFFD."""
    return _SPECIAL.sub(lambda match: _ESCAPES.get(match[0], "\ufffd"), value) if isinstance(value, str) else str(value)


def as_xml(node: XmlNode, *, declared: bool = True) -> bytes:
    parts = [DECLARATION] if declared else []
    _write(node, parts)
    return "".join(parts).encode()


def _write(node: XmlNode, parts: list[str]) -> None:
    name, text, children, attributes = node
    start = name + "".join([f' {key}="{escaped(value)}"' for key, value in attributes.items()]) if attributes else name
    if not children:
        parts.append(f"<{start}/>" if text is None else f"<{start}>{escaped(text)}</{name}>")
        return
    # VIAF puts a link's text after its `match`, and any other text first.
    before, after = ("", "") if text is None else ("", escaped(text)) if name == "link" else (escaped(text), "")
    parts.append(f"<{start}>{before}")
    for child in children:
        if isinstance(child, bytes):
            parts.append(child.decode())
        else:
            _write(child, parts)
    parts.append(f"{after}</{name}>")


def as_classic(node: XmlNode) -> Any:
    """The content of an element as VIAF gave it until 2024: all values are strings."""
    if node.name == "match":
        return None
    if not node.children and not node.attributes:
        return None if node.text is None else str(node.text)
    found: dict[str, Any] = {f"@{key}": str(value) for key, value in node.attributes.items()}
    _gather(found, ((child.name, as_classic(child)) for child in _elements(node)))
    return found if node.text is None else found | {"#text": str(node.text)}


def as_current(node: XmlNode, prefix: str = "") -> Any:
    """The content of an element as VIAF has given it since 2025, with a prefix such as `ns1:` on every element."""
    if not node.children and not node.attributes:
        return "" if node.text is None else node.text
    found: dict[str, Any] = dict(node.attributes)
    _gather(found, ((prefix + child.name, as_current(child, prefix)) for child in _elements(node)))
    return found if node.text is None else found | {"content": node.text}


def _elements(node: XmlNode) -> list[XmlNode]:
    return [child for child in node.children if isinstance(child, XmlNode)]


def _gather(found: dict[str, Any], items: Iterable[tuple[str, Any]]) -> None:
    """An element that occurs once is a value, and one that repeats is an array."""
    lists: dict[str, list[Any]] = {}
    for name, value in items:
        lists.setdefault(name, []).append(value)
    found.update((name, values if values[1:] else values[0]) for name, values in lists.items())

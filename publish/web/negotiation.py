"""Choosing a media type by the Accept header (RFC 9110, section 12.5.1)."""

import re
from collections.abc import Sequence
from functools import lru_cache

from flask import g, request
from werkzeug.exceptions import NotAcceptable

_QUALITY = re.compile(r";\s*q\s*=\s*([0-9]*\.?[0-9]+)")


@lru_cache(maxsize=512)
def best_type(accept: str, offered: tuple[str, ...]) -> str | None:
    """The offer of the highest quality. Ties go to the more exact range, the client's order, and then ours."""
    ranges: dict[str, tuple[float, int]] = {}
    for place, (text, quality) in enumerate(_in_order(accept)):
        ranges.setdefault(text, (quality, place))
    if not ranges:
        return offered[0] if offered else None
    ranked: list[tuple[float, int, int, int]] = []
    for own_place, offer in enumerate(offered):
        for vagueness, pattern in enumerate((offer, f"{offer.partition('/')[0]}/*", "*/*")):
            if pattern in ranges:
                quality, place = ranges[pattern]
                if quality > 0:
                    ranked.append((-quality, vagueness, place, own_place))
                break
    return offered[min(ranked)[3]] if ranked else None


def _in_order(accept: str) -> list[tuple[str, float]]:
    """The media ranges with their qualities. Werkzeug's parser is not used, as it drops Java's default `*; q=.2`."""
    found: list[tuple[str, float]] = []
    for part in accept.lower().split(","):
        if text := part.partition(";")[0].strip():
            quality = _QUALITY.search(part)
            found.append(("*/*" if text == "*" else text, min(float(quality[1]), 1.0) if quality else 1.0))
    return found


def asked_type() -> str:
    """VIAF's `httpAccept` parameter, or else the Accept header."""
    if request.query_string and (named := request.args.get("httpAccept")):
        # A plus that was not escaped arrives as a space.
        return named.strip().replace(" ", "+")
    return request.environ.get("HTTP_ACCEPT", "")


def preferred(offered: Sequence[str]) -> str | None:
    """The offer that this request likes best. The response will say `Vary: Accept`."""
    g.negotiated = True
    return best_type(asked_type(), tuple(offered))


def negotiate(offered: Sequence[str]) -> str:
    """Like `preferred`, but 406 when nothing fits."""
    if chosen := preferred(offered):
        return chosen
    raise NotAcceptable(f"None of the media types asked for is offered here. Ask for one of: {', '.join(offered)}.")


def content_type(media_type: str) -> str:
    return f"{media_type}; charset=utf-8" if media_type.startswith("text/") or "xml" in media_type else media_type

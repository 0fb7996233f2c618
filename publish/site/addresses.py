"""The site's own links and cookies. They carry the base URL's path but no host, so any name of the host works."""

import re
from urllib.parse import quote, urlencode, urlsplit

from flask import Response, request

from ..web.service import service

_LOCAL = re.compile(r"/(?![/\\])[!-\[\]-~]*")
_DOT_SEGMENT = re.compile(r"/(?:\.|%2e){1,2}(?:[/?#]|$)", re.IGNORECASE)


def root() -> str:
    return urlsplit(service().uris.base).path


def href(path: str, /, **parameters: object) -> str:
    """Empty parameters are left out; a list repeats its parameter."""
    given = {name: value for name, value in parameters.items() if value}
    return root() + path + (f"?{urlencode(given, doseq=True, safe=':,/')}" if given else "")


def here(**changes: object) -> str:
    """This page, with some parameters changed."""
    return href(quote(request.path), **(request.args.to_dict(flat=False) | changes))


def local(target: str | None, otherwise: str = "/") -> str:
    """The `next` parameter if it stays on this site, or else the address of `otherwise`."""
    if target and _LOCAL.fullmatch(target) and target.startswith(f"{root()}/") and not _DOT_SEGMENT.search(target):
        return target
    return href(otherwise)


def outside(uri: str) -> str:
    """A URI from a record or a setting if it is safe to link to, or else empty."""
    return uri if uri.startswith(("http://", "https://")) else ""


def see_other(location: str) -> Response:
    return Response(status=303, headers={"Location": location, "Cache-Control": "no-store"})


def number(name: str, default: int = 0) -> int:
    """A whole number among the parameters."""
    text = request.values.get(name, "").strip()
    return int(text) if re.fullmatch(r"-?[0-9]{1,9}", text) else default


def _cookie_name(name: str) -> str:
    # Cookies ignore ports, and two stores on one host must not log each other out.
    return f"onomast-{service().store.identity[:8]}-{name}"


def cookie(name: str) -> str:
    return request.cookies.get(_cookie_name(name), "")


def set_cookie(response: Response, name: str, value: str, seconds: int | None = None) -> None:
    """An empty value removes the cookie."""
    secure = service().uris.base.startswith("https:")
    age = seconds if value else 0
    response.set_cookie(
        _cookie_name(name), value, age, path=root() or "/", secure=secure, httponly=True, samesite="Lax"
    )

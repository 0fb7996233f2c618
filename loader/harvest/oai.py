"""Requests to an OAI-PMH 2.0 repository, with patience for one that is busy."""

import re
import time
import urllib.request
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from http.client import HTTPException, HTTPResponse, InvalidURL
from importlib.metadata import version
from typing import cast
from urllib.error import HTTPError, URLError
from urllib.parse import parse_qsl, quote, urlencode, urlsplit

from lxml import etree

from ...ontology.errors import UnreadableInputError

ATTEMPTS = 5
LONGEST_WAIT = 3600  # seconds, for a Retry-After
LARGEST_PAGE = 256 << 20
_PASSING = (408, 429, 500, 502, 503, 504)
_NO_FAILURES = ("noRecordsMatch", "badResumptionToken")
_TOKEN = re.compile(rb"<(?:[\w.-]+:)?resumptionToken(?:\s[^>]*)?(?<!/)>(.*?)</", re.DOTALL)
_ARGUMENTS = ("verb", "metadataPrefix", "set", "from", "until", "resumptionToken")


@dataclass(frozen=True)
class Response:
    body: bytes
    root: etree._Element  # pyright: ignore[reportPrivateUsage]

    def text(self, path: str) -> str:
        return (self.root.findtext("/".join(f"{{*}}{step}" for step in path.split("/"))) or "").strip()

    @property
    def token(self) -> str:
        """Found in the bytes: a damaged record can make a parser lose its way before the page's end."""
        found = _TOKEN.findall(self.body, max(len(self.body) - 20_000, 0))
        return (etree.fromstring(b"<t>%s</t>" % found[-1], _parser()).text or "").strip() if found else ""

    @property
    def error(self) -> str:
        found = self.root.find("{*}error")
        return "" if found is None else found.get("code") or "error"


class TooManyRecordsError(UnreadableInputError):
    """The repository refuses a list for its length, as the DNB's does past 100,000 records."""


class _PassingError(Exception):
    """A failure that may pass. `wait` is how long the server asked for."""

    def __init__(self, cause: str, wait: float | None = None) -> None:
        super().__init__(cause)
        self.wait = wait


class Repository:
    def __init__(self, url: str, timeout: float, warn: Callable[[str], None]) -> None:
        self.url = url
        self._timeout = timeout
        self._warn = warn
        try:
            self._address = urlsplit(url)
            usable = self._address.scheme in ("http", "https") and self._address.hostname and self._address.port != 0
        except ValueError:
            usable = False
        if not usable:
            raise UnreadableInputError(f"{url}: not a feed's address. Give one like https://example.org/oai.")
        # No handler for files or FTP, so that a redirect cannot lead to them.
        self._opener = urllib.request.OpenerDirector()
        for handler in (
            urllib.request.ProxyHandler,
            urllib.request.UnknownHandler,
            urllib.request.HTTPHandler,
            urllib.request.HTTPSHandler,
            urllib.request.HTTPDefaultErrorHandler,
            urllib.request.HTTPRedirectHandler,
            urllib.request.HTTPErrorProcessor,
        ):
            self._opener.add_handler(handler())
        self._opener.addheaders = [("User-Agent", f"Onomast/{version('onomast')}")]

    def ask(self, verb: str, arguments: dict[str, str] | None = None, tolerated: tuple[str, ...] = ()) -> Response:
        """Errors of the protocol are raised, unless their code is tolerated."""
        own = [item for item in parse_qsl(self._address.query) if item[0] not in _ARGUMENTS]
        given = [item for item in (arguments or {}).items() if item[1]]
        query = urlencode([*own, ("verb", verb), *given], quote_via=quote)
        path = quote(self._address.path, safe="/%:@+,;=")
        response = self._patiently(self._address._replace(path=path, query=query, fragment="").geturl())
        if response.error and response.error not in tolerated:
            raise UnreadableInputError(
                f"{self.url}: the feed answers {verb} with {response.error} ({response.text('error')[:200]!r}). "
                "Check its address, set and metadata prefix."
            )
        return response

    def _patiently(self, url: str) -> Response:
        attempt = 1
        while True:
            try:
                return self._fetched(url)
            except _PassingError as error:
                wait = 2.0 ** (attempt - 1) if error.wait is None else error.wait
                if attempt == ATTEMPTS or wait > LONGEST_WAIT:
                    raise UnreadableInputError(
                        f"{self.url}: {error} (attempt {attempt}). Run again later: the harvest goes on from here."
                    ) from error
                self._warn(f"{self.url}: {error}. Trying again in {wait:.0f} s.")
                time.sleep(wait)
                attempt += 1

    def _fetched(self, url: str) -> Response:
        try:
            with self._opener.open(url, timeout=self._timeout) as answer:
                body = self._body(answer.read1)
        except HTTPError as error:
            with error:
                return self._protocol_error(error)
        except (InvalidURL, UnicodeError) as error:
            raise UnreadableInputError(f"{self.url}: not a feed's address ({error}). Correct it.") from error
        except (OSError, HTTPException) as error:
            raise _PassingError(f"no answer ({error.reason if isinstance(error, URLError) else error})") from error
        return self._parsed(body)

    def _body(self, read: Callable[[int], bytes]) -> bytes:
        body = bytearray()
        # The time-out is for silence; this is for a server that drips for ever.
        deadline = time.monotonic() + 10 * self._timeout
        while block := read(1 << 20):
            body += block
            if len(body) > LARGEST_PAGE:
                raise UnreadableInputError(
                    f"{self.url}: one page is over {LARGEST_PAGE >> 20} MB. Save it as a file, and load that."
                )
            if time.monotonic() > deadline:
                raise TimeoutError("timed out")
        return bytes(body)

    def _protocol_error(self, error: HTTPError) -> Response:
        """The protocol sends its errors with status 200, but Invenio uses 422, and others 400 or 404."""
        if error.code == 413:
            raise TooManyRecordsError(f"{self.url}: HTTP 413. Ask for a shorter period with --until.") from error
        with suppress(UnreadableInputError, _PassingError, OSError, HTTPException):
            response = self._parsed(self._body(cast(HTTPResponse, error).read1))
            if response.error and (response.error in _NO_FAILURES or error.code not in _PASSING):
                return response
        if error.code in _PASSING:
            raise _PassingError(f"HTTP {error.code}", _seconds(error.headers.get("Retry-After", ""))) from error
        raise UnreadableInputError(f"{self.url}: HTTP {error.code}. Check the feed's address.") from error

    def _parsed(self, body: bytes) -> Response:
        if b"OAI-PMH" not in body[:10_000]:
            raise UnreadableInputError(f"{self.url}: the answer is not OAI-PMH. Check the feed's address.")
        if b"OAI-PMH" not in body.rstrip()[-200:].rpartition(b"</")[2]:
            raise _PassingError("the answer is cut short")
        with suppress(etree.XMLSyntaxError):
            if (root := cast("etree.Element | None", etree.fromstring(body.lstrip(), _parser()))) is not None:
                return Response(body, root)
        raise UnreadableInputError(f"{self.url}: the answer is not XML. Check the feed's address.")


def _parser() -> etree.XMLParser:
    return etree.XMLParser(recover=True, resolve_entities=False, no_network=True)


def _seconds(retry_after: str) -> float | None:
    if retry_after.strip().isdecimal():
        return float(retry_after)
    try:
        return max((parsedate_to_datetime(retry_after) - datetime.now(UTC)).total_seconds(), 0)
    except (TypeError, ValueError):
        return None

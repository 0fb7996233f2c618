"""Who is logged in. A session is a signed cookie that ends with a logout, a new password, or after twelve hours."""

import hmac
import secrets
import time
from dataclasses import dataclass
from typing import cast

import msgspec
from flask import Response, g, request
from itsdangerous import BadSignature, Signer, base64_decode, base64_encode

from ....ontology.value import Value
from ...web.service import service
from ..addresses import cookie, set_cookie
from .accounts import Account, accounts, session_secret

LIFETIME = 12 * 3600
_LOGOUTS = "logouts"


class Submission(Value, frozen=True, array_like=True):
    """The journal entries that one submitted form made, kept in the session so that they can be undone."""

    topic: str
    numbers: tuple[int, ...]
    queue: str = ""  # where it was made, if in a review queue
    overruled: bool = False  # a colleague has overruled it, and the visitor has been told


class Session(Value, frozen=True):
    """The content of the cookie. Without a name, it only provides the token for the login form."""

    id: str
    started: int
    name: str = ""
    stamp: str = ""  # a digest of the password's hash, so that a new password ends the session
    deeds: tuple[Submission, ...] = ()  # the submissions that can be undone, the latest last
    notice: Submission | None = None  # to acknowledge on the next page
    undone_by: int = 0  # if the notice is of an undoing: the last entry that this made


@dataclass
class _Visit:
    secret: str
    session: Session | None
    changed: bool = False


def _visit() -> _Visit:
    if "visit" not in g:
        secret = session_secret(service().store) if cookie("session") else ""
        g.visit = _Visit(secret, _read(secret) if secret else None)
    return cast(_Visit, g.visit)


def _digest(secret: str, purpose: str, text: str) -> str:
    return hmac.new(secret.encode(), f"{purpose}:{text}".encode(), "sha256").hexdigest()


def _signer(secret: str) -> Signer:
    return Signer(secret, salt="session", key_derivation="hmac", digest_method="sha256")


def _read(secret: str) -> Session | None:
    try:
        found = msgspec.json.decode(base64_decode(_signer(secret).unsign(cookie("session"))), type=Session)
    except (BadSignature, msgspec.DecodeError):
        return None
    if time.time() - found.started > LIFETIME:
        return None
    if found.name:
        store = service().store
        account = accounts(store).get(found.name)
        if not account or _digest(secret, "stamp", account.hash) != found.stamp:
            return None
        if found.id in store.journal.entries(_LOGOUTS):
            return None
    return found


def session() -> Session | None:
    return _visit().session


def user() -> str:
    return current.name if (current := session()) else ""


def keep(changed: Session | None) -> None:
    """Replace the session. The cookie is set when the response is sent."""
    visit = _visit()
    visit.session, visit.changed = changed, True


def begin(account: Account | None = None) -> None:
    """Start a session, always with a new id to prevent session fixation."""
    visit = _visit()
    visit.secret = session_secret(service().store)
    name, stamp = (account.name, _digest(visit.secret, "stamp", account.hash)) if account else ("", "")
    keep(Session(secrets.token_urlsafe(18), int(time.time()), name, stamp) if visit.secret else None)


def end() -> None:
    """Log out. This is recorded in the journal, so that no server accepts a copy of the cookie afterwards."""
    if (current := session()) and current.name:
        journal = service().store.journal
        while not journal.append(_LOGOUTS, len(journal.entries(_LOGOUTS)) + 1, current.id):
            pass
    keep(None)


def token() -> str:
    visit = _visit()
    return _digest(visit.secret, "token", visit.session.id) if visit.session else ""


def has_token() -> bool:
    """Whether the form came from one of this session's own pages."""
    if request.headers.get("Sec-Fetch-Site", "same-origin") not in ("same-origin", "none"):
        return False
    given = request.form.get("token", "").encode(errors="replace")
    return bool(token()) and hmac.compare_digest(given, token().encode())


def save_session(response: Response) -> Response:
    if "visit" in g and (visit := _visit()).changed:
        payload = visit.session and _signer(visit.secret).sign(base64_encode(msgspec.json.encode(visit.session)))
        set_cookie(response, "session", payload.decode() if payload else "")
        response.headers["Cache-Control"] = "no-store"
    return response

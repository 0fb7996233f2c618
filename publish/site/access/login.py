"""Logging in and out, and the visitor's preferences."""

from flask import Response, request
from werkzeug.exceptions import Forbidden

from ...web.responses import private
from ...web.service import service
from ..addresses import local, see_other, set_cookie
from ..languages import LANGUAGES, gettext, ngettext
from ..pages import page, source_codes
from ..review.claims import claim
from . import sessions
from .accounts import account_name, accounts, authenticate
from .throttle import Throttle

_YEAR = 365 * 24 * 3600


def _form(status: int = 200, problem: str = "") -> Response:
    if not sessions.session():
        sessions.begin()
    return page(
        "login.html",
        status=status,
        problem=problem,
        name=request.form.get("name", ""),
        back=local(request.values.get("next"), "/review"),
        has_accounts=bool(accounts(service().store)),
    )


class Login:
    def __init__(self) -> None:
        self._throttle = Throttle()

    @private
    def view(self) -> Response:
        back = local(request.values.get("next"), "/review")
        if request.method != "POST":
            return see_other(back) if sessions.user() else _form()
        if not sessions.has_token():
            return _form(403, gettext("The form was out of date, or cookies are turned off. Please try again."))
        name, address = account_name(request.form.get("name", "")), request.remote_addr or ""
        if wait := self._throttle.attempt(name, address):
            text = ngettext("Too many attempts. Wait {n} second.", "Too many attempts. Wait {n} seconds.", wait)
            response = _form(429, text)
            response.headers["Retry-After"] = str(wait)
            return response
        if not (account := authenticate(service().store, name, request.form.get("password", ""))):
            return _form(403, gettext("That name and password do not match."))
        self._throttle.succeeded(name, address)
        sessions.begin(account)
        return see_other(back)


@private
def logout_view() -> Response:
    if sessions.user() and not sessions.has_token():
        raise Forbidden(gettext("You are still logged in, because the form is out of date. Reload the page."))
    if sessions.user():
        claim(lambda _: ())
        sessions.end()
    return see_other(local(request.form.get("next")))


@private
def preferences_view() -> Response:
    response = see_other(local(request.args.get("next")))
    if (code := request.args.get("language", "")) in LANGUAGES:
        set_cookie(response, "language", code, _YEAR)
    if (library := request.args.get("library")) is not None:
        set_cookie(response, "library", library if library in source_codes() else "", _YEAR)
    return response

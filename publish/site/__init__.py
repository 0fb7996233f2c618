"""The pages where cataloguers search, explore and correct links."""

from flask import Flask, Response
from markupsafe import Markup
from werkzeug.exceptions import HTTPException

from ..errors import set_error_page
from ..representations import Representation, add_representation
from ..search import search_index
from ..service import Service
from . import deciding, login, review, searching
from .accounts import demo_login
from .applying import DecisionApplier
from .claims import Claims
from .decision_list import decisions_page
from .neighbourhood import neighbourhood_page
from .notices import state_view
from .overview import Overview, record_page
from .pages import add_headers, asset, page
from .person import person_page, tombstone_page
from .querying import query_page
from .queue import Queue
from .sessions import save_session
from .titles import titles_page

__all__ = ["demo_login", "plain_page", "register"]


def register(app: Flask, service: Service) -> None:
    search_index(service)
    service.followers.append(DecisionApplier(service.store))
    app.extensions["onomast.review_queue"] = Queue()
    app.extensions["onomast.claims"] = Claims()
    add_representation(app, Representation("", ("text/html", "application/xhtml+xml"), person_page, tombstone_page))
    set_error_page(app, _error_page)
    app.after_request(add_headers)
    app.after_request(save_session)
    for path, view in {
        "/": searching.home_page,
        "/search": searching.search_page,
        "/search/suggestions": searching.suggestions_view,
        "/compare": searching.compare_page,
        "/viaf/<cluster:id>/neighbourhood": neighbourhood_page,
        "/viaf/<cluster:id>/titles": titles_page,
        "/record": record_page,
        "/overview": Overview().overview_page,
        "/query": query_page,
        "/review": review.review_page,
        "/review/titles": review.titles_review_page,
        "/review/drafts": review.drafts_review_page,
        "/decisions": decisions_page,
        "/decisions/state": state_view,
        "/preferences": login.preferences_view,
        "/static/<name>": asset,
    }.items():
        app.add_url_rule(path, f"site.{view.__name__}", view)
    for path, write in {
        "/decisions": deciding.decide_view,
        "/decisions/detach": deciding.detach_view,
        "/decisions/withdraw": deciding.withdraw_view,
        "/decisions/undo": deciding.undo_view,
        "/decisions/titles": deciding.decide_title_view,
        "/decisions/drafts": deciding.dismiss_draft_view,
        "/logout": login.logout_view,
    }.items():
        app.add_url_rule(path, f"site.{write.__name__}", write, methods=["POST"])
    app.add_url_rule("/login", "site.login", login.Login().view, methods=["GET", "POST"])


def plain_page(title: str, body: Markup) -> str:
    """The site's frame and headers around another package's English HTML."""
    return page("plain.html", title=title, body=body).get_data(as_text=True)


def _error_page(error: HTTPException) -> Response:
    code = error.code or 500
    # Werkzeug's own words tell a reader nothing that the page does not say better.
    detail = "" if error.description == type(error).description else error.description
    return page("error.html", status=code, bare=code >= 500, code=code, detail=detail)

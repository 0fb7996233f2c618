"""The pages where cataloguers search, explore and correct links."""

from flask import Flask, Response
from markupsafe import Markup
from werkzeug.exceptions import HTTPException

from ..search import search_index
from ..web.errors import set_error_page
from ..web.representations import Representation, add_representation
from ..web.service import Service
from . import search_page
from .access import login
from .access.accounts import demo_login
from .access.sessions import save_session
from .neighbourhood.neighbourhood_page import neighbourhood_page
from .overview import Overview, record_page
from .pages import add_headers, asset, page
from .person import person_page, tombstone_page
from .review import decision_routes, pair_review
from .review.claims import Claims
from .review.decision_applier import DecisionApplier
from .review.decision_list import decisions_page
from .review.notices import state_view
from .review.queue import Queue
from .sparql_page import query_page
from .titles import titles_page

__all__ = ["demo_login", "plain_page", "register"]


def register(app: Flask, service: Service) -> None:
    search_index(service)
    service.background_tasks.append(DecisionApplier(service.store))
    app.extensions["onomast.review_queue"] = Queue()
    app.extensions["onomast.claims"] = Claims()
    add_representation(app, Representation("", ("text/html", "application/xhtml+xml"), person_page, tombstone_page))
    set_error_page(app, _error_page)
    app.after_request(add_headers)
    app.after_request(save_session)
    for path, view in {
        "/": search_page.home_page,
        "/search": search_page.search_page,
        "/search/suggestions": search_page.suggestions_view,
        "/compare": search_page.compare_page,
        "/viaf/<cluster:id>/neighbourhood": neighbourhood_page,
        "/viaf/<cluster:id>/titles": titles_page,
        "/record": record_page,
        "/overview": Overview().overview_page,
        "/query": query_page,
        "/review": pair_review.review_page,
        "/review/titles": pair_review.titles_review_page,
        "/review/drafts": pair_review.drafts_review_page,
        "/decisions": decisions_page,
        "/decisions/state": state_view,
        "/preferences": login.preferences_view,
        "/static/<name>": asset,
    }.items():
        app.add_url_rule(path, f"site.{view.__name__}", view)
    for path, write in {
        "/decisions": decision_routes.decide_view,
        "/decisions/detach": decision_routes.detach_view,
        "/decisions/withdraw": decision_routes.withdraw_view,
        "/decisions/undo": decision_routes.undo_view,
        "/decisions/titles": decision_routes.decide_title_view,
        "/decisions/drafts": decision_routes.dismiss_draft_view,
        "/logout": login.logout_view,
    }.items():
        app.add_url_rule(path, f"site.{write.__name__}", write, methods=["POST"])
    app.add_url_rule("/login", "site.login", login.Login().view, methods=["GET", "POST"])


def plain_page(title: str, body: Markup) -> str:
    """The site's frame and headers around another package's English HTML."""
    return page("plain.html", title=title, body=body).get_data(as_text=True)


def _error_page(error: HTTPException) -> Response:
    code = error.code or 500
    # Leave out Werkzeug's default descriptions: the page explains each status itself.
    detail = "" if error.description == type(error).description else error.description
    return page("error.html", status=code, bare=code >= 500, code=code, detail=detail)

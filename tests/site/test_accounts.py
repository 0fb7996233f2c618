import json

import pytest
from onomast.linker.core.decisions import all_decisions
from onomast.linker.titles.decisions import all_title_decisions
from onomast.publish.site import demo_login
from onomast.publish.site.access import sessions
from onomast.publish.site.access.accounts import accounts, add_account, authenticate, change_password, remove_account
from onomast.publish.site.access.throttle import FORGOTTEN_AFTER, FREE_PER_ADDRESS, FREE_PER_NAME, Throttle
from running_server import application
from site_visits import NAME, PASSWORD, Visitor

FIELDS = {"ruling": "same", "a": "ELM:a130", "b": "LINDE:a219", "record": "ELM:a101", "number": "1"}


def logged_in(visitor):
    return bool(visitor.page("/").find_class("who"))


@pytest.mark.slow
def test_the_command_manages_accounts(store, onomast):
    onomast("accounts", "add", "Ada", input=f"{PASSWORD}\n")
    assert "exists" in onomast("accounts", "add", "ada", input=f"{PASSWORD}\n", code=1).stderr
    assert "10 to" in onomast("accounts", "password", "ada", input="short\n", code=1).stderr
    assert authenticate(store, "ADA", PASSWORD) and not authenticate(store, "ada", f"{PASSWORD} ")
    assert accounts(store)["ada"].hash.startswith("scrypt:")
    assert PASSWORD not in "".join(entry for topic in store.journal.topics() for entry in store.journal.entries(topic))
    assert [each["name"] for each in json.loads(onomast("accounts", "list", "--json").stdout)] == ["ada"]
    onomast("accounts", "remove", "ada")
    assert not authenticate(store, "ada", PASSWORD) and not authenticate(store, "ada", "")


def test_no_write_succeeds_without_a_login_and_a_token(app, desk):
    writes = [rule.rule for rule in app.url_map.iter_rules() if "POST" in rule.methods and "site." in rule.endpoint]
    stranger, cataloguer, other = Visitor(app), Visitor(app).log_in(), Visitor(app).log_in()
    elsewhere = Visitor(app).log_in()
    elsewhere.headers["Sec-Fetch-Site"] = "same-site"
    assert len(writes) == 8
    for path in set(writes) - {"/login"}:
        for visitor, token in (cataloguer, ""), (cataloguer, other.token()), (cataloguer, "é"), (elsewhere, None):
            assert visitor.post(path, token=visitor.token() if token is None else token, **FIELDS).status_code == 403
        for token in ("", stranger.token(), cataloguer.token()) if path != "/logout" else ():
            assert stranger.post(path, token=token, **FIELDS).status_code == 403
        assert cataloguer.get(path, token=cataloguer.token(), **FIELDS).status_code in (200, 405)
    assert stranger.post("/login", token="", name=NAME, password=PASSWORD).status_code == 403
    assert not all_decisions(desk) and not all_title_decisions(desk) and not logged_in(stranger)
    assert cataloguer.post("/decisions", **FIELDS).status_code == 303
    assert [(each.who, each.ruling) for each in all_decisions(desk)] == [(NAME, "same")]


def test_the_cookie_is_safe_and_a_sessions_pages_are_private(shelf_app):
    visitor = Visitor(shelf_app)
    assert "Set-Cookie" not in visitor.get("/").headers
    before = visitor.token()
    cookie = visitor.post("/login", name=NAME, password=PASSWORD).headers["Set-Cookie"]
    assert all(part in cookie for part in ("HttpOnly", "Secure", "SameSite=Lax"))
    assert visitor.token() != before
    headers = visitor.get("/viaf/1/").headers
    assert "no-store" in headers["Cache-Control"] and "Access-Control-Allow-Origin" not in headers


@pytest.mark.parametrize("ending", ["logout", "password", "removal", "time", "tampering"])
def test_a_session_is_shared_by_publishers_until_it_ends(app, desk, ending, monkeypatch):
    visitor = Visitor(app)
    name, value = visitor.post("/login", name=NAME, password=PASSWORD).headers["Set-Cookie"].split(";")[0].split("=", 1)
    with application(desk) as second:
        copy = Visitor(second)
        copy.client.set_cookie(name, value, domain="names.example.org")
        assert logged_in(copy)
        if ending == "logout":
            visitor.post("/logout")
        elif ending == "password":
            change_password(desk, NAME, PASSWORD)
        elif ending == "removal":
            remove_account(desk, NAME)
            add_account(desk, NAME, PASSWORD)
        elif ending == "time":
            monkeypatch.setattr(sessions, "LIFETIME", -1)
        else:
            copy.client.set_cookie(name, value[:-8] + value[-8:].swapcase() + "A", domain="names.example.org")
        assert not logged_in(copy)


@pytest.mark.parametrize(
    "target",
    ["https://example.com/", "//example.com", "/\\example.com", "/\t/example.com", "javascript:x", "/.//example.com"],
)
def test_no_open_redirect(reader, target):
    assert reader.get("/preferences", language="de", next=target).location == "/"
    assert reader.post("/logout", next=target).location == "/"
    assert reader.post("/login", name=NAME, password=PASSWORD, next=target).location == "/review"


@pytest.mark.slow
def test_logins_are_throttled(app):
    visitor = Visitor(app)
    for _ in range(FREE_PER_NAME):
        assert visitor.post("/login", name=NAME.upper(), password="wrong").status_code == 403
    refused = visitor.post("/login", name=NAME, password=PASSWORD)
    assert refused.status_code == 429 and int(refused.headers["Retry-After"]) > 0 and not logged_in(visitor)


def test_the_wait_doubles_and_failures_are_forgotten():
    now = [0.0]
    throttle = Throttle(lambda: now[0])
    assert [throttle.attempt("ada", f"host{n}") for n in range(FREE_PER_NAME + 1)] == [0] * FREE_PER_NAME + [15]
    now[0] += 15
    assert [throttle.attempt("ada", "host") for _ in range(2)] == [0, 30]
    now[0] += FORGOTTEN_AFTER + 1
    assert [throttle.attempt("ada", "host") for _ in range(2)] == [0, 0]
    assert [throttle.attempt(f"name{n}", "other") for n in range(FREE_PER_ADDRESS + 1)][-2:] == [0, 15]


def test_each_demo_has_a_login_of_its_own(desk):
    first, second = demo_login(desk), demo_login(desk)
    assert not authenticate(desk, *first) and authenticate(desk, *second)

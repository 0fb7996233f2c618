"""The lasting addresses, negotiation, and what every response gets."""

import gzip

import pytest
from linked_data import id_of
from lxml import etree
from onomast.ontology.errors import OnomastError, StoreError
from onomast.publish.web.negotiation import best_type
from onomast.publish.web.uris import checked_base
from running_server import BASE, application

TURTLE = {"Accept": "text/turtle"}
BROWSER = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"


@pytest.fixture(scope="module")
def client(module_sample):
    with application(module_sample) as app:
        yield app.test_client()


@pytest.mark.parametrize(
    ("accept", "chosen"),
    [
        ("", "text/html"),
        ("*/*", "text/html"),
        ("image/gif, *; q=.2, */*; q=.2", "text/html"),
        ("application/json, text/turtle, */*", "application/json"),
        ("text/turtle, application/json", "text/turtle"),
        ("text/turtle;q=0.4, application/json;q=0.5", "application/json"),
        ("*/*, text/html;q=0", "text/turtle"),
        ("text/*;q=0.9, text/html;q=0.1", "text/turtle"),
        ("TEXT/Turtle; charset=UTF-8", "text/turtle"),
        ("text/turtle;q=0", None),
        ("image/png", None),
    ],
)
def test_negotiation(accept, chosen):
    assert best_type(accept, ("text/html", "text/turtle", "application/json")) == chosen


@pytest.mark.parametrize(
    ("accept", "given"),
    [
        (BROWSER, "text/html"),
        ("*/*", "text/html"),
        ("application/xhtml+xml", "text/html"),
        *((name, name) for name in ("application/rdf+xml", "text/turtle", "application/n-triples", "text/plain")),
        ("application/ld+json", "application/ld+json"),
    ],
)
def test_a_person_leads_to_the_document(client, accept, given):
    first = client.get("/viaf/1", headers={"Accept": accept})
    assert (first.status_code, first.location) == (303, f"{BASE}/viaf/1/")
    second = client.get("/viaf/1/", headers={"Accept": accept})
    assert (second.status_code, second.mimetype) == (200, given)
    assert "Accept" in first.vary
    assert "Accept" in second.vary
    assert not given.startswith("text/") or second.mimetype_params["charset"] == "utf-8"


@pytest.mark.parametrize("accept", ["application/json", "application/xml"])
def test_viafs_own_formats_come_without_a_redirect(client, accept):
    response = client.get("/viaf/1", headers={"Accept": accept})
    assert (response.status_code, response.mimetype) == (200, accept)


def test_a_suffix_or_parameter_outranks_the_header(client):
    assert client.get("/viaf/1/rdf.xml", headers=TURTLE).mimetype == "application/rdf+xml"
    found = client.get(f"{BASE}/viaf/1?httpAccept=application/rdf+xml", headers=TURTLE, follow_redirects=True)
    assert found.mimetype == "application/rdf+xml"
    assert client.get("/viaf/1?httpAccept=application/json").json == client.get("/viaf/1/viaf.json").json


@pytest.mark.parametrize("path", ["/viaf/1", "/viaf/1/", "/ontology", "/viaf/data/", "/changes"])
def test_nothing_fits(client, path):
    response = client.get(path, headers={"Accept": "image/png"})
    assert response.status_code == 406
    assert "Accept" in response.vary
    assert "application/ld+json" in response.text


@pytest.mark.parametrize("rest", ["0", "01", "9999", "9" * 22, "9" * 5000, "-1", "١", "1/nothing", "sourceID/ELM|zz"])
def test_unknown_addresses(client, rest):
    assert client.get(f"/viaf/{rest}", headers=TURTLE).status_code == 404


@pytest.mark.parametrize("sid", ["ELM|a112", "ELM%7Ca112", "LINDE%7ca209", "ELM:a112"])
@pytest.mark.parametrize("ending", ["", "/", "/rdf.xml", "?httpAccept=text/turtle"])
def test_a_record_leads_to_its_cluster(client, module_sample, sid, ending):
    response = client.get(f"/viaf/sourceID/{sid}{ending}")
    assert (response.status_code, response.location) == (301, f"{BASE}/viaf/{id_of(module_sample, 'ELM:a112')}{ending}")
    assert response.cache_control.no_cache


def test_errors_come_in_the_format_asked_for(client):
    def error(accept, path="/viaf/sourceID/A|<b>%26%00%0B"):
        response = client.get(path, headers={"Accept": accept})
        assert response.status_code == 404
        assert response.headers["Access-Control-Allow-Origin"] == "*"
        return response

    assert "A|<b>&" in error("application/json").json["detail"]
    assert "A|<b>&" in etree.fromstring(error("application/xml").data).findtext("{*}detail")
    assert error(BROWSER).mimetype == "text/html"
    assert "<b>" not in error(BROWSER).text
    assert error("text/turtle").mimetype == "text/plain"
    assert error(BROWSER, "/viaf/9999/viaf.json").json["status"] == 404
    refused = client.delete("/viaf/1", headers={"Accept": "application/json"})
    assert refused.json["status"] == 405
    assert "GET" in refused.allow


def test_validators_compression_and_head(client):
    plain = client.get("/viaf/1/", headers=TURTLE)
    packed = client.get("/viaf/1/", headers=TURTLE | {"Accept-Encoding": "br, gzip"})
    assert gzip.decompress(packed.data) == plain.data
    assert packed.headers["ETag"] != plain.headers["ETag"]
    assert "Accept-Encoding" in plain.vary
    assert client.get("/viaf/1/", headers=TURTLE | {"Accept-Encoding": "gzip;q=0"}).data == plain.data
    known = {"If-None-Match": f'"other", W/{plain.headers["ETag"]}'}
    unchanged = client.get("/viaf/1/", headers=TURTLE | known)
    assert (unchanged.status_code, unchanged.data, unchanged.headers["ETag"]) == (304, b"", plain.headers["ETag"])
    assert client.get("/viaf/1/rdf.xml", headers=known).status_code == 200
    head = client.head("/viaf/1/", headers=TURTLE)
    assert (head.data, head.headers) == (b"", plain.headers)


def test_any_origin_may_read_but_not_a_sessions_pages(client):
    asking = {"Origin": "https://app.example", "Access-Control-Request-Method": "POST"}
    preflight = client.options("/sparql", headers=asking)
    assert preflight.headers["Access-Control-Allow-Origin"] == "*"
    assert "POST" in preflight.headers["Access-Control-Allow-Methods"]
    login = client.get("/login", headers={"Accept-Encoding": "gzip"})
    assert login.status_code == 200
    assert not {"Access-Control-Allow-Origin", "ETag", "Content-Encoding"} & set(login.headers.keys())
    assert login.cache_control.no_store


@pytest.mark.parametrize("path", ["/viaf/1", "/viaf/1/rdf.xml", "/viaf/1/", "/viaf/data", "/changes", "/openapi.json"])
def test_the_host_header_is_never_believed(client, path):
    response = client.get(path, headers={"Host": "forged.example", "X-Forwarded-Host": "forged.example"})
    assert response.status_code < 400
    assert "forged" not in response.text + str(response.headers)


def test_a_browser_keeps_the_host_that_its_cookie_is_for(client):
    with_cookie = client.application.test_client(use_cookies=False)
    assert with_cookie.get("/viaf/1", headers={"Host": "localhost", "Cookie": "a=b"}).location == "/viaf/1/"


@pytest.mark.parametrize("path", ["/names/file", "/viaf"])
def test_under_a_path_that_a_proxy_keeps_or_cuts(module_sample, path):
    with application(module_sample, f"{BASE}{path}/") as app:
        for asked in (f"{path}/viaf/1", "/viaf/1"):
            assert app.test_client().get(asked).location == f"{BASE}{path}/viaf/1/"
            assert f"<{BASE}{path}/viaf/1>" in app.test_client().get(f"{asked}/viaf.ttl").text
        assert app.test_client().get(path).status_code == 200


@pytest.mark.parametrize(
    "text", ["example.org", "ftp://a", "http://", "http://a/?b", "http://a b", "http://u@a", "http://a:x"]
)
def test_an_unusable_base(text):
    with pytest.raises(OnomastError, match="cannot be the base URL"):
        checked_base(text)


def test_a_base_is_made_ascii():
    assert checked_base("https://bücher.example/é/") == "https://xn--bcher-kva.example/%C3%A9"


def test_rate_limit(module_sample):
    with application(module_sample, rate_limit=2) as app:

        def ask(address, path="/viaf/1"):
            return app.test_client().get(path, environ_base={"REMOTE_ADDR": address})

        assert [ask("192.0.2.1").headers["RateLimit-Remaining"] for _ in range(2)] == ["1", "0"]
        refused = ask("192.0.2.1")
        assert refused.status_code == 429
        assert 0 < int(refused.headers["Retry-After"]) == int(refused.headers["RateLimit-Reset"]) <= 60
        assert (ask("192.0.2.2").status_code, ask("192.0.2.1", "/health").status_code) == (303, 200)
        assert [ask(f"2001:db8::{last}").status_code for last in "123"] == [303, 303, 429]


def test_health_tells_when_the_store_is_gone(client, module_sample, monkeypatch):
    assert client.get("/health").json["status"] == "ok"

    def fail(**_):
        raise StoreError("/secret/path: gone")

    monkeypatch.setattr(module_sample, "reading", fail)
    for accept in ("application/json", BROWSER):
        response = client.get("/health", headers={"Accept": accept})
        assert (response.status_code, response.headers["Retry-After"]) == (503, "5")
        assert "secret" not in response.text

"""Several publishers on one Neo4j, each with a folder of its own."""

import time

import pytest
from onomast.cypher.server.connection import Connection
from onomast.cypher.store import Store
from onomast.linker.core.decisions import all_decisions
from onomast.publish.site.access.accounts import add_account
from running_server import application
from sample_store import copy_sample
from site_visits import NAME, PASSWORD, Visitor, id_of

ALONE = "ELM:a109", "ELM:a110"


@pytest.fixture
def stores(tmp_path, empty_neo4j):
    uri = empty_neo4j()
    with copy_sample(tmp_path / "first", uri) as first, Store(tmp_path / "second", neo4j=uri) as second:
        yield first, second


def eventually(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.2)


def test_two_publishers_share_accounts_sessions_and_decisions(stores):
    add_account(stores[0], NAME, PASSWORD)
    with application(stores[0], follow=True) as first, application(stores[1], follow=True) as second:
        visitor = Visitor(second).log_in()

        def persons(app):
            return len({Visitor(app).get(f"/viaf/sourceID/{key.replace(':', '|')}").location for key in ALONE})

        def in_sparql(app):
            query = f"ASK {{ <{visitor.base}/viaf/{younger}> a schema:Person }}"
            return app.test_client().get("/sparql", query_string={"query": query}).json["boolean"]

        younger = max(id_of(stores[0], key) for key in ALONE)
        assert persons(first) == persons(second) == 2 and in_sparql(first) and in_sparql(second)
        # A balancer sends the next request of the session to the other publisher.
        visitor.client.application = first
        assert visitor.post("/decisions", a=ALONE[0], b=ALONE[1], ruling="same").status_code == 303
        eventually(lambda: persons(first) == persons(second) == 1)
        assert [(each.ruling, each.who) for each in all_decisions(stores[1])] == [("same", NAME)]
        eventually(lambda: not in_sparql(first) and not in_sparql(second))
        visitor.client.application = second
        assert visitor.post("/decisions/undo").status_code == 303
        eventually(lambda: persons(first) == persons(second) == 2)
        # The result shows before the run ends, and the next test must not erase the database under it.
        with stores[0].writing("the end of the test", wait=120):
            pass


def test_readers_cause_no_write_transaction(stores, monkeypatch):
    person = f"/viaf/{id_of(stores[0], 'ELM:a101')}/"
    with application(stores[1]) as app:
        monkeypatch.setattr(Connection, "write", lambda *_: pytest.fail("a cluster would send this to its leader"))
        paths = [person + below for below in ("", "neighbourhood", "titles", "viaf.ttl", "viaf.xml")]
        paths += ["/", "/search?q=verne", "/compare?a=ELM:a101&b=ELM:a102", "/review", "/overview", "/changes"]
        assert {app.test_client().get(path).status_code for path in paths} == {200}

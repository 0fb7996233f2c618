import json

import pytest
from api_support import id_of, valid_json
from onomast.ontology.records import Name
from onomast.publish.api.reconciliation.questions import typed_name
from running_server import BASE, application


@pytest.fixture(scope="module")
def client(module_sample):
    with application(module_sample) as app:
        yield app.test_client()


def query(name, **properties):
    return {"query": name, "properties": [{"pid": pid, "v": value} for pid, value in properties.items()]}


def ask(client, *queries):
    batch = {f"q{number}": each for number, each in enumerate(queries)}
    answers = valid_json("reconciliation-result-batch", client.post("/reconcile", data={"queries": json.dumps(batch)}))
    return [answers[name]["result"] for name in batch]


CASES = [
    (query("Alexandre Dumas", birthYear=1824, deathYear=1895.0), "a108", True),
    (query("Alexandre Dumas", birth="1802-01-01T00:00:00Z", P570={"id": "x", "name": "1870"}), "a107", True),
    (query("Dumas, Alexandre, 1824-1895"), "a108", True),
    (query("Alexandre Dumas (1802–1870)"), "a107", True),
    (query("Dumas, Alexandre", title=["La dame aux camélias : roman"]), "a108", True),
    (query("Chinua Achebe", title="Things Fall Apart"), "a103", True),
    (query("Maj Sjöwall", coauthor="Per Wahlöö"), "a104", True),
    (query("Толстой, Лев Николаевич", dates="1828-1910"), "a121", True),
    (query("Victor Hugo", wikidata="Q535"), "a132", True),
    (query("ELM:a112"), "a112", True),
    (query("https://elm.example.org/authorities/a112"), "a112", True),
    ({"properties": [{"pid": "LINDE", "v": "a209"}]}, "a112", True),
    ({"query": "Twain, Mark, 1835-1910", "type": "/people/person"}, "a112", True),
    (query("Mark Twain"), "a112", False),
    (query("Twain"), "a112", False),
    (query("Mark Twain", shoesize=44), "a112", False),
    (query("Mark Twain", birth=1935, title="The adventures of Tom Sawyer"), "a112", False),
    (query("Alexandre Dumas"), "a107", False),
    (query("Jules Vrene"), "a101", False),
]


@pytest.mark.parametrize(("asked", "key", "match"), CASES)
def test_match_only_where_the_linker_would_confirm(client, module_sample, asked, key, match):
    (found,) = ask(client, asked)
    assert (found[0]["id"], found[0]["match"]) == (str(id_of(module_sample, f"ELM:{key}")), match)
    assert not any(each["match"] for each in found[1:])


def test_the_queries_of_a_batch_are_independent(client):
    queries = [asked for asked, _, _ in CASES]
    assert ask(client, *queries) == [ask(client, asked)[0] for asked in queries]


def test_a_query_that_fits_two_namesakes_matches_neither(client):
    (found,) = ask(client, query("Alexandre Dumas", title=["La dame aux camélias", "Les trois mousquetaires"]))
    assert len(found) == 2
    assert not any(each["match"] for each in found)


def test_scores_come_with_their_reasons(client):
    ((son, father),) = ask(client, query("Alexandre Dumas", birth=1824))
    assert son["score"] > father["score"] == 0
    assert {each["id"]: each["value"] for each in son["features"]}["birth"] > 0
    assert "1824–1895" in son["description"]


def test_ids_types_limits_and_sources(client, module_sample):
    number = str(id_of(module_sample, "ELM:a112"))
    queries = (
        {"query": number},
        {"query": "Twain, Mark, 1835-1910", "type": ["/organization/organization"]},
        {"query": "dumas", "limit": 1},
        query("dumas", source="LINDE"),
        {"query": " "},
    )
    by_id, *others = ask(client, *queries)
    assert [(each["id"], each["match"]) for each in by_id] == [(number, True)]
    assert list(map(len, others)) == [0, 1, 1, 0]


def test_everything_in_the_manifest_works(client, module_sample):
    manifest = valid_json("manifest", client.get("/reconcile"))
    number = str(id_of(module_sample, "ELM:a112"))

    def get(service, **parameters):
        address = (service["service_url"] + service["service_path"]).removeprefix(BASE)
        return client.get(address, query_string=parameters)

    for kind, schema, prefix, first in (
        ("entity", "entities", "twa", number),
        ("property", "properties", "bir", "birth"),
        ("type", "types", "per", "Person"),
    ):
        suggested = valid_json(f"suggest-{schema}-response", get(manifest["suggest"][kind], prefix=prefix))
        assert suggested["result"][0]["id"] == first
        assert get(manifest["suggest"][kind], prefix=prefix, cursor=1).json["result"] == suggested["result"][1:]
    assert "Twain, Mark" in client.get(manifest["preview"]["url"].replace("{{id}}", number).removeprefix(BASE)).text
    assert manifest["view"]["url"].replace("{{id}}", number) == manifest["identifierSpace"] + number
    proposed = valid_json("data-extension-property-proposal", get(manifest["extend"]["propose_properties"]))
    asked = {"ids": [number], "properties": proposed["properties"]}
    answer = valid_json("data-extension-response", client.post("/reconcile", data={"extend": json.dumps(asked)}))
    assert answer["meta"] == proposed["properties"]
    row = {name: [cell["str"] for cell in cells] for name, cells in answer["rows"][number].items()}
    assert (row["LINDE"], row["SAULE"], row["birth"]) == (["a209"], [], ["1835-11-30"])
    assert row["heading:LINDE"] == ["Twain, Mark, 1835-1910"]
    assert client.get("/reconcile?callback=show").text.startswith('show({"versions"')


@pytest.mark.parametrize(
    ("field", "text", "status"),
    [
        ("queries", "{", 400),
        ("queries", "[]", 400),
        ("queries", '{"q": {}}', 400),
        ("queries", '{"q": {"query": "\\ud800"}}', 400),
        ("queries", '{"q": {"query": "a", "limit": "many"}}', 400),
        ("queries", '{"q": {"query": "a", "x": ' + "[" * 20_000, 400),
        ("queries", json.dumps({str(number): {"query": "a"} for number in range(101)}), 413),
        ("extend", '{"ids": ["1"], "properties": [{"id": "shoesize"}]}', 400),
        ("extend", json.dumps({"ids": ["1"] * 1001, "properties": []}), 413),
        ("query", "Twain", 400),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_request_is_explained(client, field, text, status):
    response = client.post("/reconcile", data={field: text}, headers={"Accept": "application/json"})
    assert (response.status_code, response.json["status"]) == (status, status)
    assert response.headers["Access-Control-Allow-Origin"] == "*"


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Mark Twain 1835-1910", Name("Mark Twain", dates="1835-1910")),
        ("Twain, Mark 1835-", Name("Twain", "Mark", dates="1835-")),
        ("Twain, Mark, b. 1835", Name("Twain", "Mark", dates="b. 1835")),
        ("Hugo, Victor (1802-1885)", Name("Hugo", "Victor", dates="1802-1885")),
        ("Tolkien, J. R. R. (John Ronald Reuel)", Name("Tolkien", "J. R. R.", fuller="John Ronald Reuel")),
        ("Henry VIII, King of England, 1491-1547", Name("Henry", "", "VIII", "King of England", dates="1491-1547")),
        ("King, Martin Luther, Jr.", Name("King", "Martin Luther", epithet="Jr.")),
    ],
)
def test_a_typed_name_is_taken_apart(text, name):
    assert typed_name(text) == name

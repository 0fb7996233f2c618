import pytest
from onomast.cypher.store import Store
from onomast.linker.pipeline.steps import link
from onomast.publish.api.translation import MOST_NAMESAKES
from records import load_records, person
from running_server import BASE, application

VALK = "Valk, Johannes P. de, 1942-2010"


def fill(store):
    load_records(
        store,
        "LC",
        person("n79021164", "Valk, J. P. de", "400  1\\$aValk, Hans de", dates="1942-2010"),
        person("n80000002", "James, Henry", dates="1843-1916"),
        person("n80000003", "Henry, James", dates="1798-1876"),
        person("n80000004", "Marlow, Ida"),
        person("n80000005", "Marlow, Ida", dates="1901-1980"),
    )
    load_records(
        store,
        "DNB",
        person("1", "Valk, Johannes P. de", dates="1942-2010"),
        person("2", "Valk, J. P. de", dates="1850-1900"),
        person("3", "James, Henry", dates="1843-1916"),
        person("4", "Marlow, Ida Maria", dates="1901-1980"),
    )
    link(store)
    return store


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with fill(Store(tmp_path_factory.mktemp("names"), create=True)) as store, application(store) as app:
        yield app.test_client()


@pytest.mark.parametrize(
    ("name", "origin", "answer"),
    [
        ("Valk, J. P. de, 1942-2010", "LC", VALK),
        ("J. P. De Valk", "lc", VALK),
        ("Valk, Hans de", "LC", VALK),
        ("Valk, J. P. de, 1942-", "", VALK),
        ("n  79021164", "LC", VALK),
        ("LC|n  79021164", "", VALK),
        ("http://id.loc.gov/authorities/names/n79021164", "", VALK),
        ("1", "DNB", VALK),
        ("James, Henry", "LC", "James, Henry, 1843-1916"),
        ("Marlow, Ida, 1901-1980", "LC", "Marlow, Ida Maria, 1901-1980"),
        ("J. P. De Valk", "", 300),
        ("Henry James", "LC", 300),
        ("Ida Marlow", "LC", 300),
        ("Marlow, Ida", "LC", 404),
        ("Henry, James", "LC", 404),
        ("James, Henry, 1879-1947", "LC", 404),
        ("Valk, Johannes P. de", "LC", 404),
        ("Valk", "LC", 404),
        ("Jmaes, Henry", "LC", 404),
        ("1", "LC", 404),
        ("Valk", "BNF", 400),
        ("", "LC", 400),
    ],
)
def test_a_plain_link_answers_with_the_other_form_or_not_at_all(client, name, origin, answer):
    response = client.get("/translate", query_string={"name": name, "from": origin, "to": "DNB"})
    assert (response.text.strip() if response.status_code == 200 else response.status_code) == answer


def test_namesakes_are_listed_so_that_one_can_be_chosen(client):
    persons = client.get("/translate?name=J.+P.+de+Valk&to=DNB&httpAccept=application/json").json["persons"]
    assert persons[0]["records"] == [{"record": "1", "heading": VALK, "uri": "http://d-nb.info/gnd/1"}]
    assert persons[1]["uri"].startswith(BASE)
    assert client.get(f"/translate?name={persons[1]['uri']}&to=DNB").text == "Valk, J. P. de, 1850-1900\n"


def test_the_command_translates_names_lists_and_tables(store, onomast, tmp_path):
    fill(store)

    def rows(*arguments, **options):
        result = onomast("translate", "--from", "LC", "--to", "DNB", *arguments, **options)
        return [line.split("\t")[:-1] for line in result.stdout.splitlines()]

    assert rows("n79021164")[1] == ["n79021164", VALK, "found", "1"]
    assert rows("--list", "-", input="\ufeffValk, J. P. de\r\n\r\nHenry James\nHenry, James\n=SUM(1)\n") == [
        ["name", "translation", "status", "record"],
        ["Valk, J. P. de", VALK, "found", "1"],
        ["", "", "", ""],
        ["Henry James", "", "ambiguous", ""],
        ["Henry, James", "", "absent", ""],
        ["'=SUM(1)", "", "unknown", ""],
    ]
    (tmp_path / "names.csv").write_text("Status;Name\nlent;Valk, J. P. de\n", encoding="utf-16")
    assert rows("--list", "names.csv") == [
        ["status", "name", "translation", "DNB status", "record"],
        ["lent", "Valk, J. P. de", VALK, "found", "1"],
    ]
    assert "DNB, LC" in onomast("translate", "--to", "BNF", "Valk", code=1).stderr


def test_dates_find_one_among_more_namesakes_than_are_listed(tmp_path):
    with Store(tmp_path, create=True) as store:
        years = range(1500, 1510 + MOST_NAMESAKES)
        load_records(store, "A", *(person(year, "Smith, John", dates=f"{year}-{year + 70}") for year in years))
        link(store)
        with application(store) as app:
            for year in years[0], years[-1]:
                answer = app.test_client().get(f"/translate?to=A&name=John+Smith+{year}-{year + 70}")
                assert answer.text == f"Smith, John, {year}-{year + 70}\n"

"""The commands and the API, as a user meets them."""

import csv
import io
import json

import pytest
from onomast.cypher.stored.clusters import placements
from onomast.linker.pseudonyms.steps import move_titles
from pseudonym_cases import Book, Person, identities, load_cases
from running_server import application


@pytest.mark.parametrize(("source", "form"), [("MARC", "marcxml"), ("PICA", "pica-plain")])
@pytest.mark.one_engine
def test_a_moved_title_is_exported_written_and_then_right(store, onomast, tmp_path, source, form):
    king, bachman = identities(Person("king", "King, Stephen"), Person("bachman", "Bachman, Richard"))
    load_cases(store, king, bachman, Book("rage", king, "Rage", "Richard Bachman"), source=source)
    assert "0 right already, 1 moved, 0 to review, 0 undecidable" in onomast("titles", "pseudonyms").stdout

    (row,) = csv.DictReader(io.StringIO(onomast("export", "title-links").stdout), delimiter="\t")
    assert (row["status"], row["authority"], row["former"]) == ("moved", "bachman", f"{source}:king")
    assert "Richard Bachman" in row["evidence"]

    onomast("titles", "write", "--format", form, "-o", "written")
    assert "king" not in (tmp_path / "written").read_text("utf-8").lower()
    onomast("load", "--source", source, "written")
    report = json.loads(onomast("titles", "pseudonyms", "--source", source, "--json").stdout)
    assert (report["right"], report["moved"]) == (1, 0)


@pytest.mark.slow
def test_update_moves_titles_in_a_store_where_the_command_never_ran(sample, onomast):
    onomast("update")
    rows = csv.DictReader(io.StringIO(onomast("export", "title-links").stdout), delimiter="\t")
    assert [row["record"] for row in rows if row["status"] == "moved"] == ["t133", "t328"]


@pytest.mark.one_engine
def test_an_unknown_source_is_refused(store, onomast):
    assert "no title records" in onomast("titles", "pseudonyms", "--source", "NONE", code=1).stderr
    assert "no authority records" in onomast("export", "splits", "--source", "NONE", code=1).stderr


def test_the_api_lists_the_titles_of_one_identity_or_of_all(sample):
    move_titles(sample)
    with sample.reading() as graph:
        placed = placements(graph, ["ELM:a116", "ELM:a117"])
    christie, westmacott = placed["ELM:a116"], placed["ELM:a117"]
    with application(sample) as app:
        get = app.test_client().get
        one = get(f"/viaf/{westmacott}/titles.json").json
        assert {each["record"]: each["link"] and each["link"]["former"] for each in one["titles"]} == {
            "ELM:t132": None,
            "ELM:t133": "ELM:a116",
        }
        assert [(each["id"], each["relation"]) for each in one["related"]] == [(str(christie), "real name")]
        assert get(f"/viaf/{christie}/titles.json").json["total"] == 3

        everything = get(f"/viaf/{westmacott}/titles.json?identities=all").json
        assert (everything["total"], len({each["identity"] for each in everything["titles"]})) == (5, 2)
        page = get(f"/viaf/{westmacott}/titles.json?identities=all&offset=1&limit=2").json
        assert page["titles"] == everything["titles"][1:3]

        for query in ("identities=some", "limit=-1", "offset=x"):
            assert get(f"/viaf/{christie}/titles.json?{query}").status_code == 400
        assert get("/viaf/9999999999999999999999/titles.json").status_code == 404
        assert "/viaf/{id}/titles.json" in get("/openapi.json").json["paths"]

"""The example queries and docs/graph.md, against the sample on both engines."""

import json
import re
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner
from onomast.cli.main import onomast
from onomast.cypher import query
from onomast.cypher.model import MODEL
from onomast.cypher.tables import Edges, Nodes
from onomast.cypher.user_queries.queries import examples

DOCS = Path(__file__).parents[2] / "docs"
PAGE = (DOCS / "graph.md").read_text(encoding="utf-8")

AUSTEN, VERNE = "Austen, Jane, 1775-1817", "Verne, Jules, 1828-1905"
STATESMAN, NOVELIST = "Churchill, Winston, 1874-1965", "Churchill, Winston, 1871-1947"
# The number of rows, and the first of them.
EXPECTED = {
    "about": (1, [("ELM:t150", "Virginia Woolf", 1972)]),
    "co-authors": (11, [("Benett, Léon", 4), ("Riou, Édouard", 3), ("Neuville, Alphonse de", 2)]),
    "identities": (1, [("pseudonym", "ELM:a117", "Westmacott, Mary, 1890-1976")]),
    "isbn": (1, [("ELM:t113", "The three musketeers", "ELM:a107", "Dumas, Alexandre, 1802-1870", "aut")]),
    "links": (1, [("LINDE:a202", "Austen, Jane", "confirmed", pytest.approx(10, abs=5), True, "")]),
    "members": (2, [("ELM:a102", AUSTEN, 1775, 1817), ("LINDE:a202", "Austen, Jane", None, None)]),
    "namesakes": (4, [("ELM:a109", STATESMAN, "ELM:a110", NOVELIST), ("ELM:a109", STATESMAN, "LINDE:a208", NOVELIST)]),
    "path": (
        7,
        [
            (0, "Authority", "ELM:a137", "Baldick, Robert, 1927-1972"),
            (1, "Title", "ELM:t105", "Journey to the centre of the earth"),
            (2, "Authority", "ELM:a101", VERNE),
            (3, "Cluster", "1", VERNE),
            (4, "Authority", "SAULE:a301", VERNE),
            (5, "Title", "SAULE:t311", "L'épave du Cynthia"),
            (6, "Authority", "SAULE:a302", "Laurie, André, 1844-1909"),
        ],
    ),
    "person": (2, [("LINDE:a202", "Austen, Jane", None, None, 2), ("ELM:a102", AUSTEN, 1775, 1817, 2)]),
    "publishers": (3, [("T. Egerton", 2), ("John Murray", 1), ("Tauchnitz", 1)]),
    "shared": (1, [("TitleKey", "Pride and prejudice", 2)]),
    "sources": (3, [("ELM", 39), ("LINDE", 24), ("SAULE", 22)]),
    "titles": (4, [("ELM:t108", "Sense and sensibility", 1811, "eng", "aut", "library")]),
    "wrote-with": (1, [(39, "Tenniel, John, 1820-1914", 2)]),
}


def cypher(store, *arguments):
    result = CliRunner().invoke(onomast, ["--store", str(store.folder), "cypher", *arguments], catch_exceptions=False)
    assert result.exit_code == 0, result.stderr
    return result.stdout


def cells(heading):
    """The rows of the tables in one section of the page."""
    section = PAGE.partition(f"\n## {heading}\n")[2].partition("\n## ")[0]
    rows = re.findall(r"(?m)^\|(?!-)(.*)\|\n(?!\|-)", section)
    return [[cell.strip().replace("\\|", "|") for cell in re.split(r"(?<!\\)\|", row)] for row in rows]


@pytest.mark.parametrize("command", [row[0].strip("`") for row in cells("Examples")], ids=lambda text: text.split()[0])
def test_an_example(module_sample, command):
    count, first = EXPECTED[command.split()[0]]
    rows = [tuple(row.values()) for row in json.loads(cypher(module_sample, *shlex.split(command), "--json"))]
    assert (len(rows), rows[: len(first)]) == (count, first)


def test_the_listing_and_the_page_have_every_example(module_sample):
    listed = re.findall(r"(.*)\n    onomast cypher (.*)", cypher(module_sample, "--examples"))
    assert sorted([f"`{command}`", text.rstrip(".")] for text, command in listed) == sorted(cells("Examples"))
    assert ("shortestPath" in cypher(module_sample, "--examples", "path")) == bool(module_sample.neo4j)


def test_values_that_match_nothing_give_no_rows(module_sample):
    for example in examples(neo4j=bool(module_sample.neo4j)).values():
        if example.parameters:
            options = [word for name in example.parameters for word in ("--param", f"{name}=1984")]
            assert cypher(module_sample, example.name, *options).count("\n") == 1, example.name
    for other in "ELM:a102", "ELM:a112":
        assert query(module_sample, "path", {"a": "ELM:a102", "b": other}).rows == []


def test_a_clusters_key_is_a_number_in_any_pattern(module_sample):
    ((node, path),) = query(
        module_sample, "MATCH p = (:Authority {key: 'ELM:a102'})-[:MEMBER_OF]->(c) RETURN c, p"
    ).rows
    assert node == path.nodes[1]
    assert node.properties == {"key": 2, "heading": AUSTEN, "kind": "person"}


def test_the_page_has_the_whole_model():
    described = {row[0].strip("`"): row for row in cells("The model")}
    others = {name for key in described for name in key.split("`, `")}
    for table in MODEL:
        assert table.name in others
        if len(row := described.get(table.name, ())) > 2:
            properties = table.properties if isinstance(table, Edges) else table.columns
            assert set(re.findall(r"`(\w+)`", row[-2])) == set(properties), table.name
    captions = dict(re.findall(r'node\.(\w+) \{ caption: "\{(\w+)\}"', (DOCS / "onomast.grass").read_text("utf-8")))
    assert all(captions[table.name] in table.columns for table in MODEL if isinstance(table, Nodes))


def test_what_the_page_says_of_the_dialects(module_sample):
    written = [row[2 if module_sample.neo4j else 1].strip("`") for row in cells("Where the dialects differ")]
    columns = ", ".join(f"{expression} AS c{place}" for place, expression in enumerate(written))
    (row,) = query(module_sample, f"MATCH (a:Authority {{key: 'ELM:a102'}})-[r:MEMBER_OF]->() RETURN {columns}").rows
    assert row == ("Authority", "MEMBER_OF", "x", "Aus", "1775", ["ELM", "a102"], [2, 4], pytest.approx(7.4816, 1e-4))
    (drawing,) = re.findall(r"(?s)```cypher\n(.*?)```", PAGE)
    assert [path.nodes[1].label for _, path in query(module_sample, drawing).rows] == ["TitleKey"]


@pytest.mark.neo4j
@pytest.mark.parametrize("module_neo4j_uri", ["neo4j"], indirect=True)
def test_neo4j_has_an_index_for_each_value_that_the_examples_start_from(module_sample):
    # The plans cannot tell: on so small a graph, Neo4j may well prefer a scan.
    online = "SHOW INDEXES YIELD labelsOrTypes, properties, state WHERE state = 'ONLINE' AND properties IS NOT NULL"
    indexed = {(labels[0], names[0]) for labels, names, _ in query(module_sample, online).rows}
    assert indexed >= {("Authority", "key"), ("Authority", "heading"), ("Cluster", "key"), ("Isbn", "key")}

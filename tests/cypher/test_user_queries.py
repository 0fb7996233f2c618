"""`onomast cypher` and `onomast.cypher.query`. Each expected value holds for both engines."""

import json
import signal
import threading

import pytest
from click.testing import CliRunner
from onomast.cli.main import onomast
from onomast.cypher import query
from onomast.cypher.user_queries.read_only import checked_query
from onomast.cypher.user_queries.results import GraphNode, Path, Relationship, literal
from onomast.ontology import OnomastError

AUSTEN = "(a:Authority {key: 'ELM:a102'})"
ENDLESS = "UNWIND range(1, 100000) AS a UNWIND range(1, 100000) AS b RETURN sum(a * b % 7)"


@pytest.fixture
def cypher(module_sample):
    def run(*arguments, code=0, input=None):
        result = CliRunner().invoke(onomast, ["--store", str(module_sample.folder), "cypher", *arguments], input=input)
        assert result.exit_code == code, result.exception
        return result.stdout if code == 0 else str(result.exception) + result.stderr

    return run


def test_a_query_comes_from_the_argument_a_file_or_standard_input(cypher, tmp_path):
    text = f"// Whose record is it?\r\nMATCH {AUSTEN}\r\nRETURN a.source, count(*), 'Ä' AS `the letter`;\r\n"
    (tmp_path / "query.cypher").write_text(text, encoding="utf-8-sig")
    tables = {
        cypher(text),
        cypher("--file", str(tmp_path / "query.cypher")),
        cypher(input=text),
        cypher("-", input=text),
    }
    assert tables == {"a.source\tcount(*)\tthe letter\nELM\t1\tÄ\n"}


def test_an_empty_result_keeps_its_header(cypher):
    text = "MATCH (a:Authority {key: 'none'}) RETURN DISTINCT a.key ORDER BY a.key"
    assert (cypher(text), cypher(text, "--json")) == ("a.key\n", "[]\n")


def test_values_print_alike(cypher):
    text = """UNWIND [1, 2] AS n RETURN sum(n) AS sum, avg(n) AS mean, -1 AS minus, null AS nothing, true AS yes,
        ['a"b', null] AS list, {z: 1, a: [2.5]} AS map, date('2020-02-03') AS day, $text AS text"""
    assert cypher(text, "--param", "text==1+1\tx\ny").splitlines()[1].split("\t") == [
        *("3", "1.5", "-1", "", "true", '["a\\"b", null]', "{a: [2.5], z: 1}", "2020-02-03", "'=1+1 x y")
    ]
    row = {"sum": 3, "mean": 1.5, "minus": -1, "nothing": None, "yes": True, "list": ['a"b', None]}
    row |= {"map": {"a": [2.5], "z": 1}, "day": "2020-02-03", "text": "=\t"}
    assert json.loads(cypher(text, "--param", "text==\t", "--json")) == [row]


def test_nodes_relationships_and_paths(module_sample, cypher):
    text = "MATCH p = (b:Authority {key: 'LINDE:a202'})-[r:LINKED]-(a:Authority {key: 'ELM:a102'}) RETURN b, r, a, p"
    ((b, r, a, path),) = query(module_sample, text).rows
    assert (a.label, next(iter(a.properties.items()))) == ("Authority", ("key", "ELM:a102"))
    assert "facts" not in a.properties
    assert None not in a.properties.values()
    assert (r.type, r.properties["verdict"]) == ("LINKED", "confirmed")
    assert path == Path([b, a], [r], [False])
    assert cypher(text).splitlines()[1].split("\t")[3] == f"{literal(b)}<-{literal(r)}-{literal(a)}"
    assert json.loads(cypher(text, "--json"))[0]["a"] == {"label": "Authority", "properties": a.properties}
    steps = f"MATCH {AUSTEN}-[r:LINKED*1..1]->(:Authority {{key: 'LINDE:a202'}}) RETURN r, [a]"
    assert query(module_sample, steps).rows == [([r], [a])]
    absent = f"MATCH {AUSTEN} OPTIONAL MATCH p = (a)-[r:LINKED]->(b:Authority {{key: 'none'}}) RETURN r, b, p"
    assert query(module_sample, absent).rows == [(None, None, None)]


def test_a_path_is_written_as_a_pattern():
    path = Path([GraphNode("A", {"key": "a"}), GraphNode("B", {"n": 1})], [Relationship("TO", {})], [True])
    assert literal(path) == '(:A {key: "a"})-[:TO]->(:B {n: 1})'


@pytest.mark.parametrize(
    ("given", "value"),
    [
        *[("1813", 1813), ("-0.5", -0.5), ("true", True), ('["a", "b"]', ["a", "b"]), ('"1984"', "1984")],
        *[(text, text) for text in ("9780141439518", "007", "ELM:a102", "a=b", "", "x' RETURN 1 //", "[s.n.]")],
    ],
)
def test_a_parameter_has_the_type_that_it_looks(cypher, given, value):
    assert json.loads(cypher("RETURN $v AS v", "--param", f"v={given}", "--json")) == [{"v": value}]


def test_parameters_are_only_values(module_sample):
    assert query(module_sample, "RETURN 'to_json($v)' AS a, $v AS b", {"v": "1", "unused": 2}).rows == [
        ("to_json($v)", "1")
    ]
    assert query(module_sample, "RETURN $n * $n LIMIT $n", {"n": 100}).rows == [(10_000,)]
    assert query(module_sample, "UNWIND $keys AS k RETURN k", {"keys": []}).rows == []
    maps = {"maps": [{"a": 1, "b": 2}, {"b": 4, "a": 3}]}
    assert query(module_sample, "UNWIND $maps AS m RETURN m.a", maps).rows == [(1,), (3,)]


@pytest.mark.parametrize(
    "text",
    [
        "CREATE (:Authority {key: 'X:1'})",
        "MERGE (:Authority {key: 'X:1'})",
        f"MATCH {AUSTEN} SET a.source = 'X'",
        f"MATCH {AUSTEN} set a.unheard_of = 1 RETURN a",
        f"MATCH {AUSTEN} REMOVE a.source",
        "MATCH (a:Authority) DETACH DELETE a",
        "MATCH (a:Authority {key: 'none'}) DELETE a",
        f"PROFILE MATCH {AUSTEN} SET a.source = 'X'",
        f"MATCH {AUSTEN} WITH a, 1 AS as SET a.source = 'X'",
        "CALL { CREATE (:Authority {key: 'X:1'}) } IN TRANSACTIONS",
        "DROP TABLE LINKED",
    ],
)
def test_a_write_is_refused(module_sample, text):
    records = "MATCH (a:Authority) RETURN a ORDER BY a.key"
    before = query(module_sample, records)
    with pytest.raises(OnomastError, match="would change the graph" if " as " not in text else None):
        query(module_sample, text)
    assert query(module_sample, records) == before


def test_files_are_neither_written_nor_read(module_sample, tmp_path):
    (tmp_path / "in.csv").write_text("a\n1\n")
    for text in (
        f"COPY (RETURN 1) TO '{tmp_path}/out.csv'",
        f"RETURN 1; COPY (RETURN 1) TO '{tmp_path}/out.csv'",
        f"EXPORT DATABASE '{tmp_path}/out'",
        f"WITH 1 AS n LOAD FROM '{tmp_path}/in.csv' RETURN *",
        f"WITH 1 AS n LOAD CSV FROM '{(tmp_path / 'in.csv').as_uri()}' AS line RETURN line",
    ):
        with pytest.raises(OnomastError, match=r"refused|second statement"):
            query(module_sample, text)
    assert [path.name for path in tmp_path.iterdir()] == ["in.csv"]


@pytest.mark.parametrize(
    "text",
    [
        *(
            "INSTALL json",
            "LOAD EXTENSION json",
            "ATTACH 'other' AS o (dbtype lbug)",
            "USE other",
            "IMPORT DATABASE 'x'",
        ),
        *("CHECKPOINT", "BEGIN TRANSACTION", "CALL threads=1", "SHOW TRANSACTIONS", "explain copy (RETURN 1) to 'x'"),
        "WITH 1 AS n load/**/from 'x' RETURN *",
        "WITH 1 AS n LOAD WITH HEADERS (a STRING) FROM 'x' RETURN *",
        "WITH 1 AS n WHERE n = 1LOAD FROM 'x' RETURN *",
        "WITH 'a\\\\' AS n LOAD FROM 'x' RETURN *",
        "WITH 1 AS n // comment\rLOAD FROM 'x' RETURN *",
        "WITH 1 AS n LOAD\u180eFROM 'x' RETURN *",
        "WITH 1 AS n LOAD \\u0043SV FROM 'x' AS line RETURN line",
        "WITH '\\u0027 AS n LOAD CSV FROM \"x\" AS line RETURN line //'",
        "WITH 1 AS n CALL `read_csv_serial` ('x') RETURN *",
        "WITH 1 AS as CALL file_info() RETURN *",
        "WITH 1 AS n CALL apoc . load.json('x') YIELD value RETURN value",
        "CALL db.checkpoint",
        "CALL { USE other MATCH (n) RETURN n } RETURN n",
    ],
)
def test_whatever_leaves_the_graph_never_reaches_an_engine(text):
    with pytest.raises(OnomastError, match=r"The query, line \d, column \d+: "):
        checked_query(text)


def test_such_words_may_stand_in_strings_comments_and_names(module_sample):
    text = """/* COPY (x) TO 'y'; **/ WITH {load: 'LOAD FROM \\'x\\'; DELETE', `set`: "// CALL f()"} AS export,
        1 AS call
        // CREATE (n); isn't run
        WHERE call IN [1] RETURN export.load AS `LOAD CSV`, export.`set` AS copy /* */"""
    assert query(module_sample, text) == (["LOAD CSV", "copy"], [("LOAD FROM 'x'; DELETE", "// CALL f()")])


def test_the_graph_describes_itself_and_its_plans(module_sample):
    labels = "CALL db.labels()" if module_sample.neo4j else "CALL show_tables() RETURN name"
    assert ("Authority",) in query(module_sample, labels).rows
    for mode in "EXPLAIN", "profile":
        plan = query(module_sample, f"{mode} MATCH {AUSTEN} RETURN a.source")
        assert plan.columns == ["plan"]
        assert any("a.source" in line for (line,) in plan.rows)


@pytest.mark.slow
def test_a_query_is_stopped_at_its_timeout(cypher):
    assert "stopped at its limit of 0.2 s" in cypher(ENDLESS, "--timeout", "0.2", code=1)


def test_ctrl_c_ends_a_query(module_sample):
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    key = threading.Timer(1, signal.pthread_kill, (threading.get_ident(), signal.SIGINT))
    key.start()
    try:
        # If it were not stopped, this query would run for many minutes.
        with pytest.raises(KeyboardInterrupt):
            query(module_sample, ENDLESS)
    finally:
        key.cancel()
        signal.signal(signal.SIGINT, before)
    assert query(module_sample, "RETURN 1").rows == [(1,)]


def test_a_query_runs_beside_a_writer(module_sample, cypher):
    with module_sample.writing("test"):
        assert cypher(f"MATCH {AUSTEN} RETURN a.source") == "a.source\nELM\n"


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["MATCH (a)\nRETRN a"], 1, "(line: 2, column: 1)"),
        (["RETURN 1 / 0"], 1, "by zero"),
        (["RETURN 'open"], 1, "line 1, column 8: what is opened here is never closed"),
        (["RETURN ‘a’"], 1, "straight quotes"),
        (["RETURN '\udcff'"], 1, "UTF-8"),
        (["// only this"], 1, "empty"),
        (["RETURN $a, $b", "--param", "b=1"], 1, "no value for $a"),
        (["RETURN $a", "--param", "a=[9223372036854775808]"], 1, "64 bits"),
        (["no-such-example"], 1, "--examples"),
        ([], 2, "empty"),
        (["RETURN 1", "--param", "a"], 2, "NAME=VALUE"),
        (["RETURN 1", "--param", "a=1", "--param", "a=2"], 2, "two values"),
        (["RETURN 1", "--file", "-"], 2, "not both"),
        (["RETURN 1", "--timeout", "-1"], 2, "--timeout"),
    ],
)
def test_mistakes_are_explained(cypher, arguments, code, message):
    assert message in cypher(*arguments, code=code)

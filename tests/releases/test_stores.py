"""What users stored with the first release opens whole. make_data.py tells how the stores were made."""

import pytest
from releases import neo4j_dump
from releases.contents import differences, found
from releases.user import DATA, User, kept_store, read_json, unpack

# From docs/architecture.md of the first release.
CYPHER_EXAMPLE = """
MATCH (a:Authority {key: 'LC:n79021164'})-[:LINKED {joined: true}]-(b), (a)-[:HAS]->(f)<-[:HAS]-(b)
RETURN a, b, f
"""


def changes(recorded, user):
    return "\n".join(differences(read_json(f"{recorded}-contents.json.xz"), found(user)))


@pytest.mark.slow
def test_a_store_opens_whole(tmp_path, neo4j_uri):
    user = kept_store(tmp_path, neo4j_uri)
    changed = changes("neo4j" if neo4j_uri else "embedded", user)
    assert not changed, changed
    # The first release put these together from their parts.
    headings = {row["heading"] for row in user.table("export", "members")}
    assert headings >= {"Brown, Sarah (Vocalist)", "Henri IV, 1553-1610, roi de France"}
    if neo4j_uri:
        with neo4j_dump.connect(neo4j_uri) as driver:
            rows = driver.execute_query(CYPHER_EXAMPLE).records
        assert {row["b"]["key"] for row in rows} == {"LINDE:vane"}
        shared = " ".join(row["f"]["key"] for row in rows).lower()
        assert [each for each in ("9783827422743", "scheldt", "wren") if each not in shared] == []


@pytest.mark.slow
def test_a_backup_restores_whole(tmp_path, neo4j_uri):
    user = User(tmp_path, neo4j_uri)
    unpack("inputs.tar.xz", tmp_path)
    user.run("restore", DATA / "backup.zip")
    changed = changes("embedded", user)
    assert not changed, changed


@pytest.mark.slow
def test_the_earliest_backup_of_format_1_restores_whole(tmp_path):
    """It was made when the format was fixed, before the stored values got their later fields."""
    user = User(tmp_path)

    def members():
        return [(row["cluster"], row["source"], row["record"]) for row in user.table("export", "members")]

    user.run("restore", DATA / "early-backup.zip")
    assert members() == [("1", "A", "1"), ("1", "B", "1"), ("3", "B", "2")]
    assert [each["ruling"] for each in user.json("decide", "list", "--all")] == ["different"]
    user.run("link", "--full")
    assert members() == [("1", "A", "1"), ("1", "B", "1"), ("3", "B", "2")]
    assert [move["action"] for move in user.json("history", "B:1")] == ["joined", "left", "joined"]


@pytest.mark.parametrize("engine", ["embedded", "server"])
def test_the_recorded_contents_hold_one_of_everything(engine):
    """Otherwise the tests above could pass on stores with nothing to lose."""
    recorded = read_json(f"{'neo4j' if engine == 'server' else engine}-contents.json.xz")
    before, later = recorded["before"], recorded["later"]
    assert before["status"]["sources"]["FORMS"]["persons"] == 22
    assert before["status"]["sources"]["TOWN"] == {"persons": 8, "titles": 8, "name_titles": 1, "deleted": 3}
    assert before["status"]["waiting_decisions"] == 1
    assert {status for status, _ in before["ids"].values()} == {200, 301, 410}
    assert {event["type"] for event in before["log"]} == {"Create", "Update", "Deprecate", "Delete"}
    assert before["numbers"]["TOWN%7Cold"] == before["numbers"]["TOWN%7Cformer"]
    assert {each["ruling"] for each in before["decisions"]} == {"same", "different", "unsure", "withdrawn"}
    assert {each["ruling"] for each in before["title decisions"]} == {"same", "different", "withdrawn"}
    methods = {each["method"] for each in before["title scores"].values()}
    assert methods >= {"work", "decision", "ORCID data", "self-citation", "pseudonym: statement"}
    assert later["title links"]["ELM t133 Christie, Agatha"] == {"authority": "a117", "former": "ELM:a116"}
    assert [each["name"] for each in recorded["accounts"]["list"]] == ["ida", "otto"]
    assert recorded["accounts"]["logins"] == 303
    assert recorded["records lost before"] == recorded["records lost after"] == []
    assert (len(later["orcids"]), len(later["drafts"]), later["feed"][0]["from"]) == (1, 1, "2024-04-01T10:00:00Z")
    assert ("FEED f12" in before["members"], "FEED f12" in later["members"]) == (True, False)


def test_only_a_loss_or_a_change_is_a_difference():
    recorded = {"a": [{"b": 1}], "c": 2}
    assert list(differences(recorded, {"a": [{"b": 1, "new": 0}], "c": 2, "new": 0})) == []
    assert list(differences(recorded, {"a": [{"b": 2}]})) == ["/a/0/b was 1 and is 2", "/c is gone"]
    assert list(differences(recorded, {"a": [], "c": 2})) == ["/a was [{'b': 1}] and is []"]

"""`stray-ids.zip` is a backup that release 0.1.0 wrote. Ids 1 to 6 were made for M:1 to M:6, and then:

A:1 joined M:1, was corrected, and took id 1 with it. M:2 and M:3 were decided to be the same, and id 3 still led to
M:2 after that was withdrawn. A:4 joined M:4, which was then deleted. M:5 and M:6 are the same by decision 2.
A:7 joined Z:1 at id 9, and kept it when Z:1 was deleted and came back without the title that had linked them.
"""

import json
from pathlib import Path

import pytest
from onomast.cypher.backup import restore
from onomast.cypher.stored.clusters import cluster, events
from onomast.linker.core.decisions import decide, withdraw
from onomast.linker.pipeline.steps import link
from onomast.linker.status import status
from records import load_records, members, person

ASTRAY = {1: ["A:1"], 2: ["M:2"], 4: ["A:4"], 5: ["M:5", "M:6"], 7: ["M:1"], 8: ["M:3"], 9: ["A:7"], 10: ["Z:1"]}


@pytest.fixture
def old(store):
    restore(store, Path(__file__).with_name("stray-ids.zip"))
    return store


@pytest.mark.slow
def test_status_tells_of_stray_ids_which_stay_until_they_are_put_back(old, onomast):
    assert "they were made for: 3. `onomast ids`" in onomast("status").stdout
    link(old, full=True)
    assert (members(old), status(old).stray_ids) == (ASTRAY, 3)
    listed = json.loads(onomast("ids", "--json").stdout)
    assert [(each["id"], each["made_for"], each["now_at"], each["leads_to"]) for each in listed] == [
        (1, ["M:1"], 7, ["A:1"]),
        (3, ["M:3"], 8, ["M:2"]),
        (9, ["Z:1"], 10, ["A:7"]),
    ]
    assert "Id 4 has not gone astray" in onomast("ids", "--repair", 3, 4, code=1).stderr
    logged = status(old).events
    assert "Id 3 leads to Renn, Ada (M:3) again" in onomast("ids", "--repair", 3).stdout
    assert status(old).stray_ids == 2
    onomast("ids", "--repair")
    assert members(old) == {
        **{1: ["M:1"], 2: ["M:2"], 3: ["M:3"], 4: ["A:4"], 5: ["M:5", "M:6"]},
        **{9: ["Z:1"], 11: ["A:1"], 12: ["A:7"]},
    }
    with old.reading() as graph:
        assert [(each.cluster, each.action, each.successor) for each in events(graph, logged)] == [
            *[(3, "returned", None), (8, "merged", 3)],
            *[(1, "updated", None), (9, "updated", None), (11, "created", None), (12, "created", None)],
            *[(7, "merged", 1), (10, "merged", 9)],
        ]
        assert "astray" in cluster(graph, 1).history[-1].reason
    assert "astray" not in onomast("status").stdout
    assert onomast("ids", "--repair").stdout == "No id has gone astray.\n"


def test_an_id_that_the_first_release_merged_returns(old):
    withdraw(old, 2)
    link(old)
    assert members(old) == ASTRAY | {5: ["M:5"], 6: ["M:6"]}


def test_a_stray_id_that_meets_its_record_again_stays_with_it(old):
    decision = decide(old, "same", "A:1", "M:1")
    link(old)
    withdraw(old, decision.number)
    link(old)
    assert (members(old)[1], status(old).stray_ids) == (["M:1"], 2)


@pytest.mark.one_engine
def test_a_repair_publishes_no_waiting_load(old, onomast):
    load_records(old, "B", person("1", "Quixley, Ulrica"))
    assert "Run `onomast link`" in onomast("ids", "--repair", code=1).stderr
    assert members(old) == ASTRAY

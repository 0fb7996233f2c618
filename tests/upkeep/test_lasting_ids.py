import pytest
from onomast.cypher.stored.clusters import cluster, events, survivor
from onomast.linker.core.decisions import decide, withdraw
from onomast.linker.core.lookup import cluster_of
from onomast.linker.core.profile import LinkOptions
from onomast.linker.core.run import last_options
from onomast.linker.ids.history import history
from onomast.linker.pipeline.steps import link
from records import load_records, members, person, title

WORK = "672  \\0$aThe voyage of the silent cartographer"


def writer(number, *fields, **options):
    return person(number, "Marlow, Ida", *fields, **options)


def step(store, source, *records):
    load_records(store, source, *records)
    link(store)
    return members(store)


def answers(store, number):
    """The live cluster that an id leads to, or None when it is withdrawn."""
    with store.reading() as graph:
        found = survivor(graph, cluster(graph, number))
    return found.id if found.members else None


def resolves(store, key):
    with store.reading() as graph:
        return cluster_of(graph, [key]).id


def story(store, subject):
    with store.reading() as graph:
        return history(graph, store.settings.sources, subject)


@pytest.mark.slow
def test_the_oldest_id_survives_a_merge_and_others_lead_to_the_last_survivor(store):
    step(store, "C", writer("1"))
    step(store, "B", writer("1", WORK))
    assert step(store, "A", writer("1")) == {1: ["C:1"], 2: ["B:1"], 3: ["A:1"]}
    assert step(store, "A", writer("1", WORK)) == {1: ["C:1"], 2: ["A:1", "B:1"]}
    assert step(store, "C", writer("1", WORK)) == {1: ["A:1", "B:1", "C:1"]}
    assert [answers(store, number) for number in (1, 2, 3)] == [1, 1, 1]
    assert [(number, move.action) for number, move in story(store, "A:1")] == [
        (3, "joined"),
        (3, "left"),
        (2, "joined"),
        (2, "left"),
        (1, "joined"),
    ]


@pytest.mark.one_engine
@pytest.mark.slow
def test_in_a_split_the_larger_part_keeps_the_id_and_history_keeps_the_evidence(store):
    for source in "ABC":
        load_records(store, source, writer("1", WORK))
    link(store)
    assert step(store, "A", writer("1")) == {1: ["B:1", "C:1"], 2: ["A:1"]}
    _, move = story(store, "1")[-1]
    assert (move.record, move.action, move.other) == ("A:1", "left", 2)
    assert "silent cartographer" in next(line.left for line in move.broken[0].evidence if line.kind == "title")


def log(store, after):
    with store.reading() as graph:
        return [(event.cluster, event.action, event.successor) for event in events(graph, after)]


@pytest.mark.slow
def test_an_id_stays_with_the_record_that_it_was_made_for_against_any_number_of_later_ones(store):
    step(store, "M", writer("1", WORK))
    assert step(store, "A", writer("9", WORK)) == {1: ["A:9", "M:1"]}
    assert step(store, "A", writer("9")) == {1: ["M:1"], 2: ["A:9"]}
    load_records(store, "B", writer("9", WORK))
    assert step(store, "A", writer("9", WORK)) == {1: ["A:9", "B:9", "M:1"]}
    for other in "A:9", "B:9":
        decide(store, "different", "M:1", other, detached="M:1")
    link(store)
    assert members(store) == {1: ["M:1"], 2: ["A:9", "B:9"]}


@pytest.mark.slow
def test_a_detached_record_never_takes_the_id_from_the_others_that_it_was_made_for(store):
    load_records(store, "A", writer("1", WORK))
    step(store, "B", writer("1", WORK))
    for detached, other in ("A:1", "B:1"), ("B:1", "A:1"):
        decision = decide(store, "different", detached, other, detached=detached)
        link(store)
        assert members(store)[1] == [other]
        withdraw(store, decision.number)
        link(store)


@pytest.mark.slow
def test_merged_ids_return_and_the_log_tells_of_every_redirect_that_changes(store):
    step(store, "A", person("1", "Renn, Ada"), person("2", "Sole, Max"), person("3", "Quill, Otto"))
    inner = decide(store, "same", "A:2", "A:3")
    link(store)
    outer = decide(store, "same", "A:1", "A:2")
    assert link(store).merged == 1
    withdraw(store, outer.number)
    assert link(store).returned == 1
    assert log(store, 5) == [
        *[(1, "updated", None), (2, "merged", 1), (3, "merged", 1)],
        *[(1, "updated", None), (2, "returned", None), (3, "merged", 2)],
    ]
    withdraw(store, inner.number)
    link(store)
    assert members(store) == {1: ["A:1"], 2: ["A:2"], 3: ["A:3"]}
    assert [number for number, move in story(store, "A:3") if move.action == "joined"] == [3, 2, 1, 2, 3]
    assert story(store, "3")[-1][1].reason == "split from cluster 2; the id has returned"


@pytest.mark.one_engine
@pytest.mark.slow
def test_an_id_passes_to_a_record_that_is_with_it_but_not_to_one_that_has_left(store):
    step(store, "M", writer("1", WORK))
    step(store, "A", writer("1", WORK))
    assert step(store, "M", writer("1", status="d")) == {1: ["A:1"]}
    assert step(store, "M", writer("1")) == {1: ["M:1"], 2: ["A:1"]}
    assert step(store, "M", writer("1", status="d")) == {2: ["A:1"]}
    assert answers(store, 1) is None


@pytest.mark.one_engine
@pytest.mark.slow
def test_a_number_that_comes_back_for_another_person_does_not_get_the_id(store):
    step(store, "A", writer("1"))
    step(store, "A", writer("1", status="d"))
    assert step(store, "A", person("1", "Other, Otto")) == {2: ["A:1"]}
    assert answers(store, 1) is None
    assert step(store, "A", person("1", "Marlow, I.")) == {1: ["A:1"]}


@pytest.mark.slow
def test_a_deleted_record_withdraws_its_id_which_nobody_else_gets(store):
    step(store, "A", writer("1"))
    assert step(store, "A", writer("1", status="d"), person("2", "Other, Otto")) == {2: ["A:2"]}
    assert (answers(store, 1), resolves(store, "A:1")) == (None, 1)
    assert story(store, "1")[-1][1].reason == "its library deleted it"
    assert step(store, "A", writer("1")) == {1: ["A:1"], 2: ["A:2"]}


@pytest.mark.slow
def test_a_redirect_passes_on_the_id_the_number_and_the_titles(store):
    step(store, "A", writer("1"), title("t", "The voyage of the silent cartographer", "Marlow, Ida$0(A)1"))
    step(store, "A", person("2", "Marlow, Ida Jane"))
    assert step(store, "A", writer("1", "682  \\\\$0(A)2", status="x")) == {1: ["A:2"]}
    assert (answers(store, 2), resolves(store, "A:1")) == (1, 1)
    with store.reading() as graph:
        assert cluster(graph, 1).members[0].records == ("A:t",)


def test_a_survivors_former_number_retires_the_old_record(store):
    step(store, "LC", writer("n1", "010  \\\\$an  79000001"), person("n2", "Marlow, I.", "010  \\\\$an  79000002"))
    assert step(store, "LC", person("n2", "Marlow, I.", "010  \\\\$an  79000002$zn  79000001$zn  79000003")) == {
        1: ["LC:n79000002"]
    }
    assert [resolves(store, f"LC:n7900000{n}") for n in "123"] == [1, 1, 1]


def test_linking_again_changes_nothing_and_a_full_run_keeps_ids(sample):
    with sample.reading() as graph:
        log = list(events(graph))
    before = members(sample)
    assert link(sample).examined == 0
    assert link(sample, full=True).examined == sum(map(len, before.values()))
    with sample.reading() as graph:
        assert list(events(graph)) == log
    assert members(sample) == before


def test_a_run_looks_only_at_what_a_change_touches(sample):
    load_records(sample, "ELM", person("new", "Quixley, Ulrica"))
    report = link(sample)
    assert (report.examined, report.created, report.updated) == (1, 1, 0)


@pytest.mark.one_engine
def test_later_runs_reuse_the_options(store):
    load_records(store, "A", writer("1"))
    link(store, LinkOptions(profile="2006"))
    step(store, "B", writer("1"))
    with store.reading() as graph:
        assert last_options(graph).profile == "2006"

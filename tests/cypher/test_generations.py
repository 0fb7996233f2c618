"""The embedded engine's files."""

import pytest
from onomast.cypher.embedded import generations
from onomast.cypher.store import Store
from onomast.cypher.stored.clusters import all_clusters
from onomast.linker.pipeline.steps import link
from onomast.loader.ingest.steps import load
from onomast.ontology.errors import OnomastError, StoreError
from records import load_records, members, person


@pytest.fixture
def store(tmp_path):
    with Store(tmp_path / "store", create=True) as opened:
        load_records(opened, "A", person("1", "Marlow, Ida"), person("2", "@0:9, Ötto"))
        link(opened)
        yield opened


def files(store, pattern):
    return {path.name: path.stat().st_size for path in store.folder.glob(f"graph/{pattern}")}


def headings(graph):
    return [member.authority.heading.text for cluster in all_clusters(graph) for member in cluster.members]


def test_a_reader_keeps_its_generation_while_later_ones_replace_it(store):
    with store.reading() as old:
        for forename in "Ada", "Eva":
            load_records(store, "A", person("1", f"Marlow, {forename}"))
            link(store)
        assert headings(old) == ["Marlow, Ida", "@0:9, Ötto"]
    with store.reading() as new:
        assert headings(new) == ["Marlow, Eva", "@0:9, Ötto"]
    assert len(files(store, "*.lbug")) == 2


def test_a_run_that_changes_nothing_or_fails_leaves_the_files_alone(store, tmp_path):
    before = files(store, "*")
    load_records(store, "A", person("1", "Marlow, Ida"))
    link(store)
    with pytest.raises(OnomastError):
        load(store, "A", [tmp_path / "missing.mrc"])
    assert files(store, "*") == before


@pytest.mark.slow
def test_the_space_of_replaced_records_is_won_back(store, monkeypatch):
    for length in 9000, 9001, 9002, 1:
        load_records(store, "A", person("3", "Wordy, Walter", f"678  0\\$a{'x' * length}"))
    (wasteful,) = files(store, "*.texts").values()
    monkeypatch.setattr(generations, "_TOLERATED_WASTE", 0)
    link(store)
    load_records(store, "A", person("4", "Later, Lena"))
    (compact,) = files(store, "*.texts").values()
    assert compact < wasteful / 3
    link(store)
    assert members(store) == {number: [f"A:{number}"] for number in (1, 2, 3, 4)}


def test_a_store_that_was_copied_in_part_says_so(store):
    (path,) = store.folder.glob("graph/*.texts")
    path.write_bytes(path.read_bytes()[:100])
    with pytest.raises(StoreError, match="cut short"):
        Store(store.folder)

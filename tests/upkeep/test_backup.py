import json
import zipfile

import pytest
from graph_model import rows
from onomast.cypher.backup import backup, restore
from onomast.cypher.bookkeeping import STATE, STORED_CLUSTER
from onomast.cypher.schema import TABLES
from onomast.cypher.store import Store
from onomast.linker.core.decisions import all_decisions, decide
from onomast.linker.pipeline.steps import link
from onomast.ontology.errors import OnomastError, StoreError
from records import load_records, members, person


def everything(store):
    with store.reading() as graph:
        tables = {
            table.id: rows(graph, table) for table in TABLES if table is not STATE and table is not STORED_CLUSTER
        }
    return tables, members(store), all_decisions(store), store.settings_path.read_text()


def test_a_backup_goes_to_the_other_engine_and_back(sample, neo4j_uri, empty_neo4j, tmp_path):
    decide(sample, "different", "ELM:a102", "LINDE:a202")
    link(sample)
    decide(sample, "same", "ELM:a130", "LINDE:a219")
    before = everything(sample)
    backup(sample, tmp_path / "backup")
    with Store(tmp_path / "other", neo4j=None if neo4j_uri else empty_neo4j(), create=True) as other:
        restore(other, tmp_path / "backup")
        restore(other, tmp_path / "backup")
        assert everything(other) == before
        assert link(other).merged == 1
        load_records(other, "ELM", person("new", "Quixley, Ulrica"))
        link(other)
        assert members(other)[max(before[1]) + 1] == ["ELM:new"]
        with pytest.raises(StoreError, match="not empty"):
            restore(other, tmp_path / "backup")


def test_a_damaged_backup_restores_nothing(store, tmp_path):
    with Store(tmp_path / "old", create=True) as old:
        load_records(old, "A", person("1", "Marlow, Ida"), person("2", "Other, Otto"))
        decide(old, "same", "A:1", "A:2")
        backup(old, tmp_path / "backup")
    data = bytearray((tmp_path / "backup").read_bytes())
    data[data.index(b"graph/OnomastAuthority.jsonl") + 70] ^= 0xFF
    for damaged in data, data[:-40]:
        (tmp_path / "backup").write_bytes(damaged)
        with pytest.raises(OnomastError, match="not a whole backup"):
            restore(store, tmp_path / "backup")
    assert (members(store), all_decisions(store)) == ({}, [])


def test_a_newer_store_is_refused_unharmed(store, onomast, tmp_path):
    (store.folder / "store.json").write_text('{"format": 99, "novelty": true}')
    before = {path: path.read_bytes() for path in store.folder.rglob("*") if path.is_file()}
    assert "format 99 is newer" in onomast("link", code=1).stderr
    assert {path: path.read_bytes() for path in store.folder.rglob("*") if path.is_file()} == before
    with zipfile.ZipFile(tmp_path / "backup", "w") as archive:
        archive.writestr("onomast-backup.json", json.dumps({"format": 99}))
    assert "format 99 is newer" in onomast("restore", "backup", "--store", "new", code=1).stderr
    assert not (tmp_path / "new").exists()

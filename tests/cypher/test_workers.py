"""Work in other processes: a local pool, and a Dask cluster."""

import itertools
import os
import sys
from functools import partial
from operator import call, neg
from pathlib import Path
from random import Random

import pytest
from dask_cluster import dask_cluster
from neo4j_server import free_port
from onomast.cypher.store import Store
from onomast.linker.pipeline.steps import link
from onomast.loader.ingest.steps import load
from onomast.ontology.errors import OnomastError
from onomast.ontology.sources import check_code
from onomast.workers import dask_cluster as scheduler
from onomast.workers.pool import Workers
from records import members, person, title


@pytest.fixture(scope="module")
def dask_workers(tmp_path_factory):
    with dask_cluster(tmp_path_factory.mktemp("dask")) as started:
        started.fill(2)
        yield started


@pytest.fixture(params=["local", pytest.param("dask", marks=pytest.mark.dask)])
def pool(request):
    with Workers(2, request.getfixturevalue("dask_workers").address if request.param == "dask" else None) as workers:
        yield workers


def test_results_come_in_order_from_other_processes_and_tasks_are_drawn_only_a_few_ahead(pool):
    assert os.getpid() not in set(pool.map(call, [os.getpid] * 8))
    shared = pool.share(b"for all")
    assert set(pool.map(call, [shared.read] * 8)) == {shared.read()} == {b"for all"}
    tasks = itertools.count()
    assert list(itertools.islice(pool.map(neg, tasks), 30)) == [-number for number in range(30)]
    assert next(tasks) <= 40
    with pytest.raises(OnomastError, match="no code"):
        list(pool.map(check_code, ["A"] * 6 + ["no code"]))


def test_shared_bytes_need_no_file_on_a_worker_and_outlive_it(dask_workers):
    dask_workers.fill(2)
    with Workers(scheduler=dask_workers.address) as pool, dask_workers.losing_a_worker():
        shared = pool.share(b"for all")
        Path(shared.name).unlink()
        assert list(pool.map(call, [shared.read] * 20)) == [b"for all"] * 20


def catalogue(folder, source):
    """Several files, and more records than one task takes. Some persons are on one side only, or have namesakes."""
    random = Random(source)
    names = ["".join(parts).title() for parts in itertools.product(["ka", "lo", "mir", "sen", "tu", "bar"], repeat=4)]
    folder.mkdir(exist_ok=True)
    for part in range(8):
        records = []
        for number in random.sample(range(part, 1600, 8), 160):
            name = f"{names[number % len(names)]}, Anna"
            records.append(person(f"p{number}", name, dates=f"{1800 + number % 150}-"))
            records.append(title(f"t{number}", f"On {names[number // 2]}", f"{name}$0({source})p{number}"))
        (folder / f"{part}.mrk").write_text("".join(records), "utf-8")
    return folder


def test_a_cluster_that_loses_workers_gives_neo4j_the_clusters_and_ids_of_a_local_run(
    dask_workers, empty_neo4j, tmp_path
):
    files = {source: catalogue(tmp_path / source, source) for source in "AB"}
    with Store(tmp_path / "local", create=True) as store:
        loads = [load(store, source, [folder]) for source, folder in files.items()]
        linked, expected = link(store), members(store)
    assert sum(len(keys) == 2 for keys in expected.values()) > 900
    dask_workers.fill(3)
    with Store(tmp_path / "spread", neo4j=empty_neo4j(), create=True) as store:
        dask_workers.noted("done")
        assert load(store, "A", [files["A"]], scheduler=dask_workers.address) == loads[0]
        assert len(dask_workers.noted("done")) >= 8
        with dask_workers.losing_a_worker():
            assert load(store, "B", [files["B"]], scheduler=dask_workers.address) == loads[1]
        with dask_workers.losing_a_worker():
            assert link(store, scheduler=dask_workers.address) == linked
        assert members(store) == expected


@pytest.mark.one_engine
def test_the_commands_take_a_scheduler(dask_workers, onomast, tmp_path):
    for source, command in ("A", "link"), ("B", "update"):
        (tmp_path / "a.mrk").write_text(person("1", "Verne, Jules", dates="1828-1905"))
        for arguments in ("load", "--source", source, "a.mrk"), (command,):
            dask_workers.noted("done")
            onomast(*arguments, "--scheduler", dask_workers.address)
            assert dask_workers.noted("done")
    assert len({row.split("\t")[0] for row in onomast("export", "members").stdout.splitlines()[1:]}) == 1


def test_another_version_is_refused_at_the_start_and_in_each_task(dask_workers, monkeypatch):
    with Workers(scheduler=dask_workers.address) as pool:
        monkeypatch.setattr(scheduler, "version", lambda _: "0.0.9")
        scheduler.code_version.cache_clear()
        try:
            with pytest.raises(OnomastError, match=r"worker that joined .* runs Onomast .* runs Onomast 0\.0\.9"):
                list(pool.map(neg, [1]))
            with (
                pytest.raises(OnomastError, match=r"runs Onomast 0\.0\.9 .* Install the same"),
                Workers(scheduler=dask_workers.address),
            ):
                pass
        finally:
            scheduler.code_version.cache_clear()


def test_missing_dask_is_explained(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(OnomastError, match=r"onomast\[dask\]"), Workers(scheduler="tcp://127.0.0.1:1"):
        pass


@pytest.mark.parametrize("address", ["tcp://127.0.0.1:{}", "pigeon://127.0.0.1:{}", "127.0.0.1:port"])
def test_an_address_without_a_scheduler_is_explained(address, monkeypatch):
    monkeypatch.setattr(scheduler, "CONNECTING", 0.3)
    with pytest.raises(OnomastError, match="no Dask scheduler answers"), Workers(1, address.format(free_port())):
        pass


@pytest.mark.dask
def test_a_run_ends_when_its_workers_or_its_scheduler_are_gone(tmp_path, monkeypatch):
    with dask_cluster(tmp_path) as small:
        small.fill(1)
        with Workers(scheduler=small.address) as pool:
            monkeypatch.setattr(scheduler, "CONNECTING", 1)
            monkeypatch.setattr(scheduler, "RETURNING", 0.5)
            with pytest.raises(OnomastError, match="no worker for"):
                list(pool.map(call, [partial(os._exit, 1)]))
            small.processes[0].kill()
            with pytest.raises(OnomastError, match="scheduler was lost"):
                list(pool.map(neg, [1]))

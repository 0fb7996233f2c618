"""The bundled sample as a store."""

import shutil
from importlib.resources import files
from pathlib import Path

from built_once import built_once
from onomast.cypher.backup import backup, restore
from onomast.cypher.store import Store
from onomast.linker.pipeline.steps import link
from onomast.loader.ingest.steps import load

SAMPLE = Path(str(files("onomast.cli"))) / "sample"


def copy_sample(folder, neo4j=None):
    """The sample, loaded and linked. It is a copy, which is much quicker than `load_sample`."""
    return copy_store("sample", load_sample, folder, neo4j)


def copy_store(name, build, folder, neo4j=None):
    """A copy, on either engine, of the store that `build(folder)` returns. That is called once in a run."""

    def build_with_backup(place):
        with build(place / "store") as store:
            backup(store, place / "backup.zip")

    original = built_once(name, build_with_backup)
    if not neo4j:
        return Store(shutil.copytree(original / "store", folder, dirs_exist_ok=True))
    store = Store(folder, neo4j=neo4j, create=True)
    restore(store, original / "backup.zip")
    return store


def load_sample(folder, neo4j=None):
    """Really loads and links the sample, for a test of those steps."""
    folder.mkdir(parents=True, exist_ok=True)
    shutil.copy(SAMPLE / "onomast.toml", folder)
    store = Store(folder, neo4j=neo4j, create=True)
    for path in sorted(SAMPLE.glob("*-authorities.mrk")):
        source = path.name.partition("-")[0]
        load(store, source, sorted(SAMPLE.glob(f"{source}-*.mrk")))
    link(store)
    return store

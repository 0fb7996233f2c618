"""The bundled sample as a store."""

import shutil
from importlib.resources import files
from pathlib import Path

from onomast.cypher.store import Store
from onomast.linker.linking import link
from onomast.loader.loading import load

SAMPLE = Path(str(files("onomast.cli"))) / "sample"


def load_sample(folder, neo4j=None):
    folder.mkdir(parents=True, exist_ok=True)
    shutil.copy(SAMPLE / "onomast.toml", folder)
    store = Store(folder, neo4j=neo4j, create=True)
    for path in sorted(SAMPLE.glob("*-authorities.mrk")):
        source = path.name.partition("-")[0]
        load(store, source, sorted(SAMPLE.glob(f"{source}-*.mrk")))
    link(store)
    return store

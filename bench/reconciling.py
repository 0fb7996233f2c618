"""How often `/reconcile` is right when it says `match`.

    python bench/reconciling.py SET SOURCE [--persons 1000] [--store FOLDER]

The other sources of a set in ../shared/bench make the store. Labelled persons of SOURCE are then asked for as a
spreadsheet would have them: the name in direct order, the years of birth and death, and up to three titles.
"""

import argparse
import csv
import json
import random
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from onomast.cypher.graph import batched
from onomast.cypher.store import Store
from onomast.cypher.stored.clusters import all_clusters
from onomast.linker.pipeline.steps import link
from onomast.loader.dialects import extract
from onomast.loader.formats import Read, chunks, parse
from onomast.loader.ingest.steps import load
from onomast.ontology.dates import iso_date
from onomast.ontology.records import Authority, Facts, TitleRecord
from onomast.publish.app import close_app, create_app

SETS = Path(__file__).resolve().parents[2] / "shared/bench"


def facts(folder: Path, source: str) -> Iterator[Facts]:
    for path in sorted(folder.glob(f"{source}-*")):
        items = (item for chunk in chunks(path) for item in parse(chunk))
        yield from (extract(item.record, source) for item in items if isinstance(item, Read))


def queries(folder: Path, source: str, keys: set[str]) -> dict[str, dict[str, Any]]:
    persons: dict[str, Authority] = {}
    titles: dict[str, list[str]] = defaultdict(list)
    for record in facts(folder, source):
        if isinstance(record, Authority) and record.key in keys:
            persons[record.key] = record
            titles[record.key] += [title.text for title in record.titles]
        elif isinstance(record, TitleRecord):
            for key in keys.intersection(key for mention in record.mentions for key in mention.name.links):
                titles[key] += [title.text for title in record.titles[:1]]
    asked: dict[str, dict[str, Any]] = {}
    for key, person in persons.items():
        born, died = (iso_date(span)[:4] for span in (person.dates.born, person.dates.died))
        values = {"birth": born, "death": died, "title": titles[key][:3]}
        properties = [{"pid": pid, "v": value} for pid, value in values.items() if value]
        asked[key] = {"query": person.heading.direct, "limit": 3, "properties": properties}
    return asked


def measure(store: Store, folder: Path, source: str, count: int) -> None:
    with (folder / "gold.tsv").open(encoding="utf-8") as file:
        person = {f"{row['source']}:{row['record']}": row["person"] for row in csv.DictReader(file, delimiter="\t")}
    right: dict[str, set[str]] = defaultdict(set)
    with store.reading() as graph:
        for cluster in all_clusters(graph):
            for key in person.keys() & cluster.keys:
                right[person[key]].add(str(cluster.id))
    own = sorted(key for key in person if key.startswith(f"{source}:"))
    asked = queries(folder, source, set(random.Random(1).sample(own, min(count, len(own)))))
    app, tally = create_app(store, follow=False), Counter[str]()
    start = time.process_time()
    for batch in batched(asked.items(), 10):
        answers = json.loads(app.test_client().post("/reconcile", data={"queries": json.dumps(dict(batch))}).data)
        for key, answer in answers.items():
            wanted, found = right[person[key]], answer["result"]
            tally["known"] += bool(wanted)
            tally["first"] += bool(found) and found[0]["id"] in wanted
            tally.update("right" if each["id"] in wanted else "wrong" for each in found if each["match"])
    seconds = time.process_time() - start
    close_app(app)
    matches = tally["right"] + tally["wrong"]
    print(f"{len(asked):,} persons asked for, of whom the store has {tally['known']:,}")
    print(f"match: {matches:,}, of which {tally['right']:,} right ({tally['right'] / max(matches, 1):.3f})")
    print(f"of those in the store: {tally['right'] / tally['known']:.3f} matched", end=", ")
    print(f"{tally['first'] / tally['known']:.3f} ranked first; {1000 * seconds / len(asked):.0f} ms of CPU a query")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("set")
    parser.add_argument("source")
    parser.add_argument("--persons", type=int, default=1000)
    parser.add_argument("--store", type=Path, help="a linked store without SOURCE, to use instead of making one")
    options = parser.parse_args()
    folder = SETS / options.set
    with tempfile.TemporaryDirectory() as scratch, Store(options.store or scratch, create=True) as store:
        if not options.store:
            for source in sorted({path.name.partition("-")[0] for path in folder.glob("*-*")} - {options.source}):
                load(store, source, sorted(folder.glob(f"{source}-*")))
            link(store)
        measure(store, folder, options.source, options.persons)


if __name__ == "__main__":
    main()

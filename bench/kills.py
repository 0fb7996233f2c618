"""Kill the writer at random moments of load, link and restore, and check what it leaves.

    python bench/kills.py [--kills 100] [--persons 500] [--seed 1] [--neo4j]

After each SIGKILL the store must open in its old or its new state, hold every acknowledged decision, and reach the
new state when the command is run again. With --neo4j it starts the server that the tests use.
"""

import argparse
import contextlib
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

import neo4j
from onomast.cypher.backup import backup, restore
from onomast.cypher.bookkeeping import KNOWN_AS, MENTIONS, STORED_AUTHORITY, STORED_TITLE
from onomast.cypher.model import HAS
from onomast.cypher.store import Store
from onomast.cypher.stored.clusters import all_clusters, events, placements
from onomast.linker.core.decisions import all_decisions, decide
from onomast.linker.pipeline.steps import link
from onomast.loader.ingest.steps import load

ONOMAST = Path(sys.executable).with_name("onomast")
SYLLABLES = ["ka", "lo", "mer", "din", "sto", "vik", "ru", "hal", "ben", "tor", "gat", "wes"]


def records(source: str, numbers: range, edition: int) -> str:
    """Persons with a title each. Sources agree on the titles of one edition, so a new one makes and breaks links."""
    text = ""
    for number in numbers:
        chance = random.Random(number)
        name = ", ".join("".join(chance.choices(SYLLABLES, k=length)).title() for length in (4, 3))
        work = " ".join(random.Random(number * 7 + edition).choices(SYLLABLES, k=6))
        text += f"=LDR  00000nz  a2200000n  4500\n=001  {number}\n=100  1\\$a{name}\n\n"
        text += f"=LDR  00000nam a2200000 c 4500\n=001  {number}\n=100  1\\$a{name}$0({source}){number}\n"
        text += f"=245  10$a{work}\n\n"
    return text


def state(store: Store, *, derived: bool) -> object:
    """What was loaded and what is published. On Neo4j the edges that `link` derives may be a step ahead."""
    with store.reading(steady=True) as graph:
        tables = (STORED_AUTHORITY, STORED_TITLE, KNOWN_AS, MENTIONS, *(HAS.values() if derived else []))
        stored = [sorted(tuple(value or "" for value in row) for rows in graph.scan(t) for row in rows) for t in tables]
        clusters = [(each.id, each.members, each.successor) for each in all_clusters(graph)]
        log = [(each.number, each.cluster, each.action) for each in events(graph)]
        return stored, clusters, log, placements(graph, (row[0] for row in stored[0]))


class Trial:
    def __init__(self, folder: Path, uri: str | None, erase: Callable[[], object], persons: int) -> None:
        self.folder, self.uri, self.erase = folder, uri, erase
        self.commands = {
            "load": ["load", "--source", "B", "update.mrk"],
            "link": ["link"],
            "restore": ["restore", "linked.backup"],
        }
        (folder / "update.mrk").write_text(records("B", range(persons // 2, persons * 3 // 2), 1))
        with Store(folder / "first", create=True) as store:
            for source in "AB":
                text = records(source, range(persons * 3 // 4), 0)
                text += records(source, range(persons * 3 // 4, persons), int(source == "A"))
                (folder / "records.mrk").write_text(text)
                load(store, source, [folder / "records.mrk"])
            decide(store, "same", "A:1", "B:2")
            link(store)
            backup(store, folder / "linked.backup")
            load(store, "B", [folder / "update.mrk"])
            backup(store, folder / "loaded.backup")

    def open(self) -> Store:
        return Store(self.folder / "store", neo4j=self.uri, create=True)

    def reset(self, task: str) -> None:
        shutil.rmtree(self.folder / "store", ignore_errors=True)
        self.erase()
        if (saved := self.folder / task).exists():
            shutil.copytree(saved, self.folder / "store")
            return
        with self.open() as store:
            if task != "restore":
                restore(store, self.folder / ("linked.backup" if task == "load" else "loaded.backup"))
        if not self.uri:
            shutil.copytree(self.folder / "store", saved)

    def start(self, task: str) -> subprocess.Popen[bytes]:
        where = ["--store", "store", *(["--neo4j", self.uri] if self.uri else [])]
        process = subprocess.Popen([ONOMAST, *self.commands[task], *where], cwd=self.folder, stdout=subprocess.DEVNULL)
        # The moments of interest begin when it has the lock.
        while process.poll() is None and not (self.folder / "store" / "scratch").exists():
            time.sleep(0.005)
        return process

    def state(self, *, derived: bool = False) -> object:
        with self.open() as store:
            return state(store, derived=derived)


def run_kills(trial: Trial, kills: int, seed: int) -> Iterator[tuple[str, str]]:
    """Yields the command, and the state in which each kill left the store. Raises AssertionError at a fault."""
    chance = random.Random(seed)
    for place, task in enumerate(trial.commands):
        trial.reset(task)
        old = trial.state()
        process = trial.start(task)
        began = time.monotonic()
        assert process.wait() == 0
        seconds = time.monotonic() - began
        new, finished = trial.state(), trial.state(derived=True)
        assert old != new
        done = 0
        while done < len(range(place, kills, 3)):
            trial.reset(task)
            with trial.open() as store:
                process = trial.start(task)
                moment = time.monotonic() + chance.uniform(0, seconds)
                # Between strangers, so that it changes no cluster whenever it is applied.
                acknowledged = [decide(store, "unsure", "A:3", "B:4")] if task != "restore" else []
            time.sleep(max(moment - time.monotonic(), 0))
            process.kill()
            if process.wait() == 0:
                seconds *= 0.9
                continue
            done += 1
            found = trial.state()
            assert found in (old, new), f"{task}: neither the old state nor the new"
            assert trial.start(task).wait() == 0, f"{task}: could not be run again"
            assert trial.state(derived=True) == finished, f"{task}: running again did not finish the job"
            with trial.open() as store:
                assert all_decisions(store)[1:] == acknowledged, f"{task}: a decision was lost"
            yield task, "old" if found == old else "new"


@contextlib.contextmanager
def server() -> Iterator[tuple[str, Callable[[], None]]]:
    sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
    from neo4j_server import erase, neo4j_for_tests

    with neo4j_for_tests() as found, neo4j.GraphDatabase.driver(found.uri, auth=(found.user, found.password)) as driver:
        os.environ.update(ONOMAST_NEO4J_USER=found.user, ONOMAST_NEO4J_PASSWORD=found.password)
        yield found.uri, lambda: erase(driver)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--kills", type=int, help="100 on the embedded engine, 20 on Neo4j")
    parser.add_argument("--persons", type=int, default=500)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--neo4j", action="store_true")
    args = parser.parse_args()
    for name in [name for name in os.environ if name.startswith("ONOMAST_NEO4J_")]:
        del os.environ[name]
    with contextlib.ExitStack() as stack:
        uri, erase = stack.enter_context(server()) if args.neo4j else (None, lambda: None)
        trial = Trial(Path(stack.enter_context(tempfile.TemporaryDirectory())), uri, erase, args.persons)
        counts = Counter(run_kills(trial, args.kills or (20 if uri else 100), args.seed))
    for (task, found), count in sorted(counts.items()):
        print(f"{task:8} left in its {found} state: {count}")
    print(f"{counts.total()} kills, no fault")


if __name__ == "__main__":
    main()

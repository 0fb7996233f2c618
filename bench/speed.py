"""Time and memory of `load` and `link` as whole commands, with the peer measured in the same run.

    python bench/speed.py [SET] [--profile 2006] [--peer] [--neo4j] [--keep FOLDER]

SET is a folder of ../shared/bench; the default is `catalogues`. --peer also runs Splink, which needs
`pip install splink pandas`. --neo4j also runs the commands on the server that the tests use.
Memory is the largest sum over a command's processes, sampled ten times a second; a Neo4j server's is not in it.
"""

import argparse
import contextlib
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import psutil
from kills import ONOMAST, server

BENCH = Path(__file__).resolve().parents[2] / "shared/bench"


@dataclass(frozen=True)
class Cost:
    seconds: float = 0
    cpu: float = 0
    memory: int = 0

    def __add__(self, other: "Cost") -> "Cost":
        return Cost(self.seconds + other.seconds, self.cpu + other.cpu, max(self.memory, other.memory))

    def __str__(self) -> str:
        return f"{self.seconds:6.1f} s  {self.cpu:6.1f} s of CPU  {self.memory / 2**30:5.2f} GB"


def measured(*command: object) -> Cost:
    before, began, memory = os.times(), time.monotonic(), 0
    process = psutil.Popen(list(map(str, command)), stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with contextlib.suppress(psutil.NoSuchProcess):
            memory = max(memory, sum(each.memory_info().rss for each in (process, *process.children(recursive=True))))
        time.sleep(0.1)
    if process.returncode:
        sys.exit(f"{command}: exit code {process.returncode}")
    after = os.times()
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    return Cost(time.monotonic() - began, cpu, memory)


def build(engine: str, files: Path, store: Path, where: list[str], profile: str) -> Cost:
    where = ["--store", str(store), *where]
    loading = Cost()
    for source in sorted({path.name.partition("-")[0] for path in files.glob("*-*")}):
        loading += measured(ONOMAST, "load", "--source", source, *sorted(files.glob(f"{source}-*")), *where)
    linking = measured(ONOMAST, "link", "--profile", profile, *where)
    print(
        f"{engine:9} load   {loading}\n{engine:9} link   {linking}\n{engine:9} both   {loading + linking}", flush=True
    )
    measured(ONOMAST, "export", "members", "-o", store / "members.tsv", *where)
    subprocess.run([sys.executable, BENCH / "score.py", files / "gold.tsv", store / "members.tsv"], check=True)
    return loading + linking


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("set", nargs="?", default="catalogues")
    parser.add_argument("--profile", default="default")
    parser.add_argument("--peer", action="store_true")
    parser.add_argument("--neo4j", action="store_true")
    parser.add_argument("--keep", type=Path, help="make the stores in this new folder")
    args = parser.parse_args()
    for name in [name for name in os.environ if name.startswith("ONOMAST_NEO4J_")]:
        del os.environ[name]
    files = BENCH / args.set
    with tempfile.TemporaryDirectory() as temporary:
        folder = args.keep or Path(temporary)
        embedded = build("embedded", files, folder / "embedded", [], args.profile)
        if args.peer:
            peer = measured(sys.executable, BENCH / "peers.py", "splink", files)
            print(f"Splink           {peer}\nembedded / Splink: {embedded.seconds / peer.seconds:.2f}", flush=True)
        if args.neo4j:
            with server() as (uri, erase):
                erase()
                served = build("Neo4j", files, folder / "neo4j", ["--neo4j", uri], args.profile)
            same = (folder / "neo4j/members.tsv").read_bytes() == (folder / "embedded/members.tsv").read_bytes()
            print(f"Neo4j / embedded: {served.seconds / embedded.seconds:.2f}; same clusters and ids: {same}")


if __name__ == "__main__":
    main()

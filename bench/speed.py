"""Time and memory of `load` and `link` as whole commands, with the peer measured in the same run.

    python bench/speed.py [SET] [--profile 2006] [--peer [PYTHON]] [--neo4j] [--keep FOLDER]

SET is a folder of ../shared/bench; the default is `catalogues`. --peer also runs Splink, with a Python that has had
`pip install splink pandas`; the default is this one. --neo4j also runs the commands on the server that the tests use.
"""

import argparse
import os
import sys
import tempfile
from pathlib import Path

from costs import BENCH, MEMORY, ONOMAST, Cost, load_all, measured, score


def build(engine: str, files: Path, store: Path, where: list[str], profile: str) -> Cost:
    where = ["--store", str(store), *where]
    loading = load_all(files, *where)
    linking = measured(ONOMAST, "link", "--profile", profile, *where)
    print(
        f"{engine:9} load   {loading}\n{engine:9} link   {linking}\n{engine:9} both   {loading + linking}", flush=True
    )
    score(files, store / "members.tsv", *where)
    return loading + linking


def main() -> None:
    parser = argparse.ArgumentParser(description=f"{__doc__}{MEMORY}", formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("set", nargs="?", default="catalogues")
    parser.add_argument("--profile", default="default")
    parser.add_argument("--peer", nargs="?", const=sys.executable, metavar="PYTHON")
    parser.add_argument("--neo4j", action="store_true")
    parser.add_argument("--keep", type=Path, help="make the stores in this new folder")
    args = parser.parse_args()
    for name in [name for name in os.environ if name.startswith("ONOMAST_NEO4J_")]:
        del os.environ[name]
    files = BENCH / args.set
    if args.peer:
        measured(args.peer, "-c", "import pandas, splink")
    with tempfile.TemporaryDirectory() as temporary:
        folder = args.keep or Path(temporary)
        embedded = build("embedded", files, folder / "embedded", [], args.profile)
        if args.peer:
            peer = measured(args.peer, BENCH / "peers.py", "splink", files)
            print(f"Splink           {peer}\nembedded / Splink: {embedded.seconds / peer.seconds:.2f}", flush=True)
        if args.neo4j:
            from kills import server

            with server() as (uri, erase):
                erase()
                served = build("Neo4j", files, folder / "neo4j", ["--neo4j", uri], args.profile)
            same = (folder / "neo4j/members.tsv").read_bytes() == (folder / "embedded/members.tsv").read_bytes()
            print(f"Neo4j / embedded: {served.seconds / embedded.seconds:.2f}; same clusters and ids: {same}")


if __name__ == "__main__":
    main()

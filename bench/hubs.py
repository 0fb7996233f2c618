"""Whether the crowded places of a catalogue take quadratic time.

    python bench/hubs.py [CASE ...] [--share 1]

namesakes   5,000 persons of one name in each of two files
author      an author with 20,000 titles
paper       a paper with 3,000 authors

Each case runs at a quarter of its size and whole, in a process of its own with one worker. The growth is the power of
the size by which processor time grows: 1 is linear, 2 quadratic. The exit code is 1 if a step's is above 1.5.
"""

import argparse
import math
import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from random import Random

MOST_GROWTH = 1.5
# A step that is quicker than this at full size shows the clock's noise.
NOTICEABLE = 0.5
SYLLABLES = [first + second for first in "bdfghklmnprstv" for second in ("a", "el", "in", "or", "us")]


def words(seed: str, count: int) -> list[str]:
    random = Random(seed)
    return ["".join(random.choices(SYLLABLES, k=3)).title() for _ in range(count)]


def name(number: int) -> str:
    return ", ".join(words(f"name {number}", 2))


def person(number: str, heading: str) -> str:
    return f"=LDR  00000nz  a2200000n  4500\n=001  {number}\n=100  1\\$a{heading}\n\n"


def title(number: str, source: str, *authors: tuple[str, str]) -> str:
    """An author is a name, with the number of its authority unless it is bare."""
    seed = Random(number)
    lines = ["LDR  00000nam a2200000 c 4500", f"001  {number}", f"245  10$a{' '.join(words(number, 4))}"]
    lines += [f"264  \\1$bPress {seed.randrange(20)}$c{seed.randrange(1990, 2020)}", "650  \\7$aPhysics"]
    for place, (heading, cited) in enumerate(authors):
        lines.append(f"{'700' if place else '100'}  1\\$a{heading}" + (f"$0({source}){cited}" if cited else ""))
    return "".join(f"={line}\n" for line in lines) + "\n"


def namesakes(source: str, size: int) -> Iterator[str]:
    """Half have a year of birth. Each has a title that both files hold, and one with a bare name."""
    for number in range(size):
        yield person(f"p{number}", "Wang, Wei" + (f"$d{1900 + number // 2 % 70}-" if number % 2 else ""))
        yield title(f"t{number}", source, ("Wang, Wei", f"p{number}"), (name(number // 2), ""))
        yield title(f"{source}{number}", source, ("Wang, Wei", ""), (name(number // 2), ""))


def author(source: str, size: int) -> Iterator[str]:
    """With a co-author for every ten titles. A quarter of the titles have bare names."""
    yield from (person(f"p{number}", name(number)) for number in range(size // 10 + 1))
    for number in range(size):
        pair = 0, 1 + number // 10
        yield title(f"t{number}", source, *((name(each), f"p{each}" if number % 4 else "") for each in pair))


def paper(source: str, size: int) -> Iterator[str]:
    """One author in twenty has the same name, and a quarter are bare. Each also has a title alone."""
    names = [name(number) if number % 20 else "Wang, Wei" for number in range(size)]
    for number, heading in enumerate(names):
        yield person(f"p{number}", heading)
        yield title(f"t{number}", source, (heading, f"p{number}"))
    yield title("all", source, *((each, f"p{n}" if n % 8 < 3 or n % 8 > 4 else "") for n, each in enumerate(names)))


CASES: dict[str, tuple[Callable[[str, int], Iterator[str]], int]] = {
    "namesakes": (namesakes, 5_000),
    "author": (author, 20_000),
    "paper": (paper, 3_000),
}


def steps(case: str, size: int) -> dict[str, float]:
    """Each step's processor time. The pages are those of the first person."""
    from onomast.cypher.store import Store
    from onomast.cypher.stored.clusters import placements
    from onomast.linker.pipeline.steps import link
    from onomast.linker.titles.steps import link_titles
    from onomast.loader.ingest.steps import load
    from onomast.publish.app import close_app, create_app

    seconds: dict[str, float] = {}

    @contextmanager
    def timed(step: str) -> Generator[None]:
        began = time.process_time()
        yield
        seconds[step] = seconds.get(step, 0) + time.process_time() - began

    with tempfile.TemporaryDirectory() as folder, Store(Path(folder, "store"), create=True) as store:
        for source in "AB":
            records = list(CASES[case][0](source, size))
            Path(folder, "records.mrk").write_text("".join(records), "utf-8")
            with timed("load"):
                report = load(store, source, [Path(folder, "records.mrk")])
            if report.stored != len(records):
                raise RuntimeError(f"{case}: {report}")
        with timed("link"):
            link(store)
        with timed("titles link"):
            link_titles(store, "A")
        with store.reading() as graph:
            (number,) = placements(graph, ["A:p0"]).values()
        with timed("indexes"):
            app = create_app(store, follow=False)
        try:
            for step, path in (
                ("person", f"/viaf/{number}/"),
                ("neighbourhood", f"/viaf/{number}/neighbourhood"),
                ("review queue", "/review"),
            ):
                with timed(step):
                    status = app.test_client().get(path, follow_redirects=True).status_code
                if status != 200:
                    raise RuntimeError(f"{case}: {path} answers {status}")
        finally:
            close_app(app)
    return seconds


def trial(case: str, size: int) -> tuple[dict[str, float], float]:
    """With the peak memory in GB. A tiny run comes first, to pay for the imports."""
    from onomast.workers.garbage import collect_rarely

    collect_rarely()
    steps(case, 10)
    seconds = steps(case, size)
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2 ** (30 if sys.platform == "darwin" else 20)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("cases", nargs="*", metavar="CASE")
    parser.add_argument("--share", type=float, default=1, help="of the sizes above")
    args = parser.parse_args()
    if unknown := set(args.cases) - set(CASES):
        parser.error(f"no such case: {', '.join(sorted(unknown))}")
    quadratic = False
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        for case in args.cases or CASES:
            quarter = max(round(CASES[case][1] * args.share / 4), 10)
            (small, small_gb), (large, large_gb) = pool.map(trial, [case] * 2, [quarter, 4 * quarter])
            print(f"{case:16}{quarter:10,}{4 * quarter:10,}   growth")
            for step, seconds in large.items():
                growth = math.log(seconds / small[step], 4)
                quadratic |= (steep := growth > MOST_GROWTH and seconds > NOTICEABLE)
                print(f"  {step:14}{small[step]:8.2f} s{seconds:8.2f} s{growth:9.1f}{'  QUADRATIC' if steep else ''}")
            print(f"  {'memory':14}{small_gb:7.2f} GB{large_gb:7.2f} GB", flush=True)
    return int(quadratic)


if __name__ == "__main__":
    sys.exit(main())

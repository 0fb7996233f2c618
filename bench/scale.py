"""How time and memory grow from a small store to a large one, as whole commands on the embedded engine.

    python bench/scale.py [FOLDER] [--small 1] [--large 10] [--steps STEP ...] [--only small|large]

Step       Runs
generate   generate.py, for input that FOLDER lacks. The other steps do so too
build      `load` and `link`, into a new store
score      score.py on the clusters
changes    `load` and `link` of 1,000 changed records, on a copy
dump       `dump`
backup     `backup`
restore    `restore` of that backup
titles     `titles link` for one source, on a copy

FOLDER keeps input-SCALE, store-SCALE and the costs so far, so the steps can be run one by one; a ratio that uses an
earlier run's cost says so. Without FOLDER, nothing is kept. The exit code is 1 if a target is missed.
"""

import argparse
import json
import os
import shutil
import sys
import tempfile
from collections.abc import Generator
from contextlib import contextmanager
from dataclasses import astuple
from pathlib import Path

from costs import MEMORY, ONOMAST, Cost, load_all, measured, score

STEPS = ("generate", "build", "score", "changes", "dump", "backup", "restore", "titles")
# Ten times the input may take twelve times as long. Memory counts as flat while it grows by less than half.
LINEAR, FLAT, MOST_GB, CHANGES_PERCENT = 1.2, 1.5, 4, 2


class Size:
    """The input and the store of one scale."""

    def __init__(self, folder: Path, scale: float) -> None:
        self.scale = scale
        self.input, self.store, self._backup, self._scratch, self._saved = (
            folder / name.format(f"{scale:g}")
            for name in ("input-{}", "store-{}", "backup-{}.zip", "scratch-{}", "costs-{}.json")
        )
        saved = json.loads(self._saved.read_text()) if self._saved.exists() else {}
        self.costs = {step: Cost(*values) for step, values in saved.items()}
        self.earlier = set(self.costs)

    def run(self, step: str) -> None:
        if step not in ("generate", "build") and "build" not in self.costs:
            self.run("build")
        if cost := getattr(self, step)():
            self.costs[step] = self._show(step, cost)
            self.earlier.discard(step)
            self._saved.write_text(json.dumps({step: astuple(cost) for step, cost in self.costs.items()}))

    def generate(self) -> None:
        if not (self.input / "gold.tsv").exists():
            measured(sys.executable, Path(__file__).with_name("generate.py"), self.input, "--scale", self.scale)

    def build(self) -> Cost:
        self.generate()
        self.costs.clear()
        for stale in self._saved, self._backup:
            stale.unlink(missing_ok=True)
        shutil.rmtree(self.store, ignore_errors=True)
        cost = self._load_and_link(self.input, self.store)
        print(
            f"{self._label('  on disk')} {sum(file.stat().st_size for file in self.store.rglob('*')) / 2**30:7.2f} GB"
        )
        return cost

    def score(self) -> None:
        with self._aside() as folder:
            score(self.input, folder / "members.tsv", "--store", self.store)

    def changes(self) -> Cost:
        with self._aside(copy=True) as store:
            return self._load_and_link(self.input / "changes", store)

    def dump(self) -> Cost:
        with self._aside() as folder:
            return measured(ONOMAST, "dump", "-o", folder, "--base-url", "https://example.org", "--store", self.store)

    def backup(self) -> Cost:
        return measured(ONOMAST, "backup", self._backup, "--store", self.store)

    def restore(self) -> Cost:
        if not self._backup.exists():
            self.run("backup")
        with self._aside() as store:
            return measured(ONOMAST, "restore", self._backup, "--store", store)

    def titles(self) -> Cost:
        with self._aside(copy=True) as store:
            return measured(ONOMAST, "titles", "link", "--source", "A", "--store", store)

    def _load_and_link(self, files: Path, store: Path) -> Cost:
        loading = self._show("  load", load_all(files, "--store", store))
        return loading + self._show("  link", measured(ONOMAST, "link", "--store", store))

    @contextmanager
    def _aside(self, *, copy: bool = False) -> Generator[Path]:
        shutil.rmtree(self._scratch, ignore_errors=True)
        try:
            if copy:
                shutil.copytree(self.store, self._scratch, ignore=shutil.ignore_patterns("indexes", "dumps"))
                # Or the command would wait for the copy to reach the disk.
                os.sync()
            self._scratch.mkdir(exist_ok=True)
            yield self._scratch
        finally:
            shutil.rmtree(self._scratch, ignore_errors=True)

    def _label(self, step: str) -> str:
        return f"scale {self.scale:<5g} {step:9}"

    def _show(self, step: str, cost: Cost) -> Cost:
        print(f"{self._label(step)} {cost}", flush=True)
        return cost


def judge(step: str, small: Size, large: Size) -> bool:
    """Print the step's ratios. False if one misses its target."""
    base, base_step = (large, "build") if step == "changes" else (small, step)
    if step not in large.costs or base_step not in base.costs:
        return True
    cost, against = large.costs[step], base.costs[base_step]
    time, linear = cost.seconds / against.seconds, LINEAR * large.scale / small.scale
    if step == "changes":
        figures = [("% of the build's time", 100 * time, CHANGES_PERCENT)]
    elif step == "build":
        figures = [("times as long", time, linear), ("GB", cost.memory / 2**30, MOST_GB)]
    else:
        figures = [("times as long", time, linear), ("times the memory", cost.memory / against.memory, FLAT)]
    said = (f"{value:.2f} {unit} ({'within' if value <= most else 'MISSES'} {most:g})" for unit, value, most in figures)
    earlier = "; uses an earlier run" if step in large.earlier or base_step in base.earlier else ""
    print(f"=> {step}: {', '.join(said)}{earlier}\n", flush=True)
    return all(value <= most for _, value, most in figures)


def main() -> int:
    parser = argparse.ArgumentParser(description=f"{__doc__}{MEMORY}", formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--small", type=float, default=1)
    parser.add_argument("--large", type=float, default=10)
    parser.add_argument("--steps", nargs="+", choices=STEPS, default=STEPS, metavar="STEP")
    parser.add_argument("--only", choices=("small", "large"), help="run the steps at this scale alone")
    args = parser.parse_args()
    if not 0 < args.small < args.large:
        parser.error("--small must be above 0, and --large above --small")
    met = True
    with tempfile.TemporaryDirectory() as temporary:
        sizes = {name: Size(args.folder or Path(temporary), getattr(args, name)) for name in ("small", "large")}
        for step in args.steps:
            for name in [args.only] if args.only else sizes:
                sizes[name].run(step)
            met &= judge(step, **sizes)
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())

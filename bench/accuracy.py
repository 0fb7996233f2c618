"""Precision and recall on the labelled sets in ../shared/bench, and the fitting of the shipped weights.

    python bench/accuracy.py measure [SET...]   the real commands, scored by score.py; exits 1 if a target is missed
    python bench/accuracy.py fit                write linker/kinds/person/weights.toml, from starting_weights.toml
    python bench/accuracy.py check              cross-validate by surname, and hold out each set

With --stores FOLDER the stores are kept there, and the next run does not load them again.
"""

import argparse
import re
import subprocess
import sys
import tempfile
import zlib
from collections.abc import Iterable
from dataclasses import replace
from itertools import combinations
from pathlib import Path

from onomast.cli.judgements import read_judgements
from onomast.cypher.store import Store
from onomast.linker.core.profile import Component
from onomast.linker.evaluation.labels import Labels
from onomast.linker.kinds.person.clustering import Pair, Settlement
from onomast.linker.kinds.person.fitting import Sample, examples, fit, regress
from onomast.linker.kinds.person.training_sample import sample_of
from onomast.linker.kinds.person.weights import Weights, parse_weights, weights_text
from onomast.ontology.names import fold

ROOT = Path(__file__).resolve().parents[1]
BENCH = ROOT.parent / "shared/bench"
START = ROOT / "bench/starting_weights.toml"
RUNS = {"link": [], "probable": ["--accept-probable"], "2006": ["--profile", "2006"]}
# Precision and recall. For `agencies` under plain `link`, recall is that of the pairs with dates on both sides.
TARGETS = {
    "catalogues": {"link": (0.992, 0.86), "probable": (0.99, 0.93)},
    "strangers": {"link": (0.975, 0.77), "probable": (0.97, 0.82)},
    "agencies": {"link": (0.98, 0.97), "probable": (0.98, 0.97)},
    "scripts": {"link": (0.995, 0.90)},
    "native": {"link": (1.0, 0.70), "probable": (1.0, 0.85)},
    "classical": {"link": (0.97, 0.55), "probable": (0.96, 0.70)},
    "romanised": {"link": (0.99, 0.80)},
}
FITTED = ("catalogues", "strangers", "agencies", "scripts", "native")
# The first two are cut from one catalogue.
HELD_OUT = (("catalogues", "strangers"), ("agencies",), ("scripts",), ("native",))
FOLDS = 4
# These sets cannot tell what such evidence is worth alone. Where they share a title they share all else too, and
# where names have many variants there are no namesakes.
NOT_FITTED = ("title.", "isbn.", "coauthor.", "name.")
# They have next to no ancient or East Asian names.
NOT_FITTED += ("surname.translated", "surname.romanised", "surname.sound", "activity.early")


def onomast(store: Path, *arguments: object) -> None:
    program = Path(sys.executable).with_name("onomast")
    subprocess.run([program, *map(str, arguments), "--store", store], check=True, stdout=subprocess.DEVNULL)


def linked(name: str, stores: Path, run: str = "link", *, full: bool = True) -> Path:
    store = stores / name
    if not store.exists():
        for source in sorted({path.name.partition("-")[0] for path in (BENCH / name).glob("*-*")}):
            onomast(store, "load", "--source", source, *sorted((BENCH / name).glob(f"{source}-*")))
    # Only `native` has identifiers, and they would give its answers away.
    onomast(store, "link", "--ignore-identifiers", *RUNS[run], *["--full"] * full)
    return store


def measure(names: Iterable[str], runs: list[str], stores: Path) -> bool:
    met = True
    for name in names:
        for run in runs:
            members = stores / f"{name}-{run}.tsv"
            onomast(linked(name, stores, run, full=run == runs[0]), "export", "members", "-o", members)
            scoring = [sys.executable, BENCH / "score.py", BENCH / name / "gold.tsv", members]
            score = subprocess.run(scoring, check=True, capture_output=True, text=True).stdout.strip()
            verdict = ""
            if target := TARGETS[name].get(run):
                right, claimed = map(int, re.findall(r"\((\d+)/(\d+)\)", score)[0])
                recall = re.findall(
                    r"\[dated ([\d.]+)" if (name, run) == ("agencies", "link") else r"recall ([\d.]+)", score
                )
                reached = right >= target[0] * claimed and float(recall[0]) >= target[1]
                verdict = f"; target {target[0]} / {target[1]} {'met' if reached else 'MISSED'}"
                met &= reached
            print(f"{name}, {run}: {score}{verdict}", flush=True)
    return met


def labels_of(name: str) -> Labels:
    labels = read_judgements(BENCH / name / "gold.tsv")
    assert isinstance(labels, Labels)
    return labels


def sample(name: str, stores: Path) -> Sample:
    folder = stores / name if (stores / name).exists() else linked(name, stores)
    with Store(folder) as store, store.reading() as graph:
        return sample_of(graph, labels_of(name).persons)


def fold_of(component: Component) -> int:
    """Namesakes stay together, in every set."""
    surname = min(fold(record.heading.surname) for record in component.records.values())
    return zlib.crc32(surname.encode()) % FOLDS


def claims(sample: Sample, weights: Weights) -> tuple[set[Pair], set[Pair]]:
    """The pairs in one cluster, without and with probable links."""
    found = set[Pair](), set[Pair]()
    for component in sample.rescored(weights):
        for pairs, accept in zip(found, (False, True), strict=True):
            groups = Settlement(component, weights, accept_probable=accept).outcome().groups
            pairs.update(pair for group in groups for pair in combinations(group, 2))
    return found


def report(name: str, how: str, parts: list[tuple[set[Pair], set[Pair]]]) -> None:
    labels = labels_of(name)
    figures: list[str] = []
    for place, run in enumerate(("link", "probable")):
        claimed = {pair for part in parts for pair in part[place] if labels.judges(*pair)}
        right = claimed & labels.true_pairs
        figures.append(f"{run} {len(right) / len(claimed):.4f} / {len(right) / len(labels.true_pairs):.4f}")
        if dated := {pair for pair in labels.true_pairs if labels.case(pair) == "dated"}:
            figures[-1] += f" (dated {len(right & dated) / len(dated):.3f})"
    print(f"{name}, {how}: {', '.join(figures)}", flush=True)


def check(samples: dict[str, Sample], start: Weights) -> None:
    folds = [
        {
            name: replace(each, components=[c for c in each.components if fold_of(c) == n])
            for name, each in samples.items()
        }
        for n in range(FOLDS)
    ]
    # Rivals are judged by the starting weights here, so that nothing fitted to the held-out part comes in.
    tables = [{name: examples(part, start) for name, part in parts.items()} for parts in folds]
    fitted = [
        regress([t for m in range(FOLDS) if m != n for t in tables[m].values()], start, NOT_FITTED)
        for n in range(FOLDS)
    ]
    for name in samples:
        report(name, "by surname", [claims(folds[n][name], fitted[n]) for n in range(FOLDS)])
    for names in HELD_OUT:
        weights = regress(
            [table for part in tables for name, table in part.items() if name not in names], start, NOT_FITTED
        )
        for name in names:
            report(name, "held out", [claims(samples[name], weights)])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("task", choices=["measure", "fit", "check"])
    parser.add_argument("sets", nargs="*", metavar="SET", help=f"to measure: {', '.join(TARGETS)}")
    parser.add_argument("--runs", nargs="+", choices=list(RUNS), default=list(RUNS))
    parser.add_argument("--stores", type=Path, metavar="FOLDER")
    arguments = parser.parse_args()
    if not set(arguments.sets) <= TARGETS.keys() or (arguments.sets and arguments.task != "measure"):
        parser.error(f"only `measure` takes sets, and they are {', '.join(TARGETS)}")
    if not BENCH.exists():
        parser.error("needs ../shared/bench: put the folder of real records beside the checkout")
    with tempfile.TemporaryDirectory() as temporary:
        stores: Path = arguments.stores or Path(temporary)
        stores.mkdir(parents=True, exist_ok=True)
        if arguments.task == "measure":
            return int(not measure(arguments.sets or TARGETS, arguments.runs, stores))
        samples = {name: sample(name, stores) for name in FITTED}
    start = parse_weights(START.read_text("utf-8"))
    if arguments.task == "check":
        check(samples, start)
    else:
        origin = "Fitted to the published labels of five sets by `python bench/accuracy.py fit`."
        text = weights_text(fit(list(samples.values()), start, NOT_FITTED), origin)
        (ROOT / "linker/kinds/person/weights.toml").write_text(text, "utf-8")
    return 0


if __name__ == "__main__":
    sys.exit(main())

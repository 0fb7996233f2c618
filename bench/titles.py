"""Measure `onomast titles link`, and fit its weights.

    titles.py fit STORE GOLD.tsv --source CODE     cross-validate by surname, and print the table of weights
    titles.py methods GOLD.tsv TITLE-LINKS.tsv     precision and recall of an export, by method
    titles.py restore TITLES.mrc.gz FOLDER         take the links from a quarter of real records, and count their return

GOLD.tsv has `record`, `name` and `authority`; an empty authority means that the person has none.
"""

import argparse
import csv
import gzip
import random
import shutil
import subprocess
import sys
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple
from zlib import crc32

import numpy as np
import pymarc
from onomast.cypher.store import Store
from onomast.linker.titles.blocks import TitleTask, tasks
from onomast.linker.titles.field_verdicts import by_work, judge_task
from onomast.linker.titles.names import name_key
from onomast.linker.titles.namesakes import DecodedTask, Namesakes
from onomast.linker.titles.run import TitleOptions
from onomast.linker.titles.steps import preferred_sources, prepare_run
from onomast.linker.titles.weights import shipped_weights, weight_tables
from onomast.ontology.records import Name, split_key
from onomast.workers.pool import Workers

FOLDS = 5
STIFFNESS = 1.0  # pulls each weight towards 0
# Something shared never counts against a link. The elements of one book overlap so much that a fit would leave some
# kinds at nothing, and a catalogue that has only those would go without.
FLOORS = {"coauthor.best": 0.15, "coauthor.all": 0.4, "series.all": 0.3, "subject.all": 0.3}

Place = tuple[str, str]  # a record's number, and the letters of the name
Labels = dict[Place, str]


class Claim(NamedTuple):
    authority: str
    method: str
    probable: bool


class Example(NamedTuple):
    fold: int
    candidates: list[dict[str, float]]
    right: int  # the place of the labelled authority, or -1


def place(record: str, name: str) -> Place:
    return record, "".join(filter(str.isalnum, unicodedata.normalize("NFC", name)))


def read_table(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def labels_in(rows: Iterable[dict[str, str]]) -> Labels:
    return {place(row["record"], row["name"]): row["authority"] for row in rows}


def claims_in(export: Path) -> dict[Place, Claim]:
    return {
        place(row["record"], row["name"]): Claim(row["authority"], row["method"], "probable" in row["status"])
        for row in read_table(export)
        if row["authority"]
    }


def print_methods(labels: Labels, claims: dict[Place, Claim]) -> None:
    made: Counter[str] = Counter()
    right: Counter[str] = Counter()
    for at in claims.keys() & labels.keys():
        claim = claims[at]
        rows = ("probable", "with probable") if claim.probable else (claim.method, "confirmed", "with probable")
        made.update(rows)
        right.update(rows if claim.authority == labels[at] else ())
    wanted = sum(map(bool, labels.values()))
    totals = ["confirmed", "probable", "with probable"] if made["probable"] else ["confirmed"]
    print(f"{'':16}{'links':>7}{'wrong':>7}{'precision':>11}{'recall':>8}  of {wanted}")
    for row in (*sorted(made.keys() - {*totals, "with probable"}), *totals):
        precision = right[row] / max(made[row], 1)
        print(f"{row:16}{made[row]:7}{made[row] - right[row]:7}{precision:11.4f}{right[row] / wanted:8.4f}")


def fold_of(key: str) -> int:
    return crc32(key.partition(" ")[0].encode()) % FOLDS


def labelled_tasks(folder: Path, source: str, names: Iterable[str]) -> list[TitleTask]:
    keys = sorted({name_key(Name(name)) for name in names})
    with Store(folder) as store, store.writing("bench") as writer, Workers() as pool:
        run = prepare_run(store, writer, pool, None)
        return list(tasks(run, keys, source, TitleOptions(accept_probable=True), preferred_sources(writer, source)))


def examples(task: TitleTask, labels: Labels) -> Iterator[Example]:
    decoded = DecodedTask(task)
    for block in task.blocks:
        namesakes = Namesakes(decoded, block, shipped_weights())
        for field in namesakes.unlinked:
            label = labels.get(place(split_key(field.title)[1], field.mention.name.plain))
            matches = [] if label is None else [each for each in namesakes.matches(field)[0] if not each.objection]
            amounts: list[dict[str, float]] = [defaultdict(float) for _ in matches]
            for summed, match in zip(amounts, matches, strict=True):
                for name, amount in (item for seen in namesakes.observe(field, match) for item in seen.amounts.items()):
                    summed[name] += amount
            if matches and not by_work(field, matches):
                numbers = [{split_key(key)[1] for key in match.person.keys} for match in matches]
                yield Example(fold_of(block.key), amounts, next((n for n, e in enumerate(numbers) if label in e), -1))


def regress(found: Sequence[Example]) -> dict[str, float]:
    """A logit model in which a name's candidates compete with each other and with `no authority`, by Newton's steps."""
    names = list(weight_tables()["fitted"])
    x = np.array([[each.get(name, 0.0) for name in names] for example in found for each in example.candidates])
    y = np.array([float(n == example.right) for example in found for n in range(len(example.candidates))])
    owner = np.array([n for n, example in enumerate(found) for _ in example.candidates])
    firsts = np.flatnonzero(np.diff(owner, prepend=-1))
    estimated = weight_tables()["estimated"]
    rows = [each for example in found for each in example.candidates]
    given = np.array([sum(estimated.get(name, 0) * amount for name, amount in each.items()) for each in rows])
    floors = np.array([FLOORS.get(name, 0 if name.endswith((".best", ".all")) else -np.inf) for name in names])
    weights = np.zeros(len(names))
    free = np.ones(len(names), dtype=bool)
    for _ in range(200):
        odds = np.exp(x @ weights + given)
        p = odds / (1 + np.add.reduceat(odds, firsts))[owner]
        means = np.add.reduceat(x * p[:, None], firsts)
        curvature = (x * p[:, None]).T @ x - means.T @ means + STIFFNESS * np.eye(len(names))
        step = np.linalg.solve(curvature[np.ix_(free, free)], (x.T @ (y - p) - STIFFNESS * weights)[free])
        weights[free] += step / max(1, np.abs(x[:, free] @ step).max() / 4)
        if np.abs(step).max() < 1e-3:
            if (weights >= floors).all():
                break
            lowest = np.argmin(weights - floors)
            weights[lowest], free[lowest] = floors[lowest], False
    return {name: round(float(weight), 3) for name, weight in zip(names, weights, strict=True)}


def fit(labelled: Sequence[TitleTask], labels: Labels) -> None:
    found = [example for task in labelled for example in examples(task, labels)]
    claims: dict[Place, Claim] = {}
    folds = [{**shipped_weights(), **regress([each for each in found if each.fold != fold])} for fold in range(FOLDS)]
    for task in labelled:
        for link in (link for link in judge_task(task, lambda key: folds[fold_of(key)]) if link.authority):
            claim = Claim(split_key(link.authority)[1], link.method, link.probable)
            claims[place(split_key(link.title)[1], link.name.plain)] = claim
    print(f"Each surname judged with weights that were fitted without it, in {FOLDS} folds:")
    print_methods(labels, claims)
    print("\n[fitted]", *(f'"{name}" = {weight}' for name, weight in regress(found).items()), sep="\n")


def onomast(folder: Path, *arguments: str | Path) -> None:
    command = [Path(sys.executable).with_name("onomast"), *arguments, "--store", folder / "store"]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def unlink_a_quarter(titles: Path, folder: Path, keep_dates: bool) -> Labels:
    """Write authorities for all linked headings, and the titles. The dates in a heading come from its link."""
    chance = random.Random(1)
    headings: dict[str, pymarc.Field] = {}
    labels: Labels = {}
    with gzip.open(titles) as file, (folder / "titles.mrc").open("wb") as out:
        for record in filter(None, pymarc.MARCReader(file, force_utf8=True)):
            chosen = chance.random() < 0.25
            for field in record.get_fields("100", "700"):
                numbers = [link[8:] for link in field.get_subfields("0") if link.startswith("(DE-588)")]
                if not numbers or "t" in field or field.indicator1 == "3":
                    continue
                name = [each for each in field.subfields if each.code in "abcd"]
                headings.setdefault(numbers[0], pymarc.Field("100", field.indicators, name))
                if chosen:
                    labels[place(record["001"].value(), field["a"])] = numbers[0]
            for field in record.get_fields("100", "600", "689", "700") if chosen else ():
                if "0" in field and (field.tag != "689" or field.get("D") == "p"):
                    field.subfields = [
                        each for each in field.subfields if each.code not in ("02", "02d")[not keep_dates]
                    ]
            out.write(record.as_marc())
    with (folder / "authorities.mrc").open("wb") as out:
        for number, heading in headings.items():
            authority = pymarc.Record(leader="00000nz  a2200000n  4500", force_utf8=True)
            authority.add_field(pymarc.Field("001", data=number), heading)
            out.write(authority.as_marc())
    return labels


def dumped(path: Path) -> dict[str, list[str]]:
    """Each record's lines as yaz-marcdump reads them, without the lengths in the leader."""
    result = subprocess.run(["yaz-marcdump", path], check=True, capture_output=True)
    records = [text.split("\n") for text in result.stdout.decode().strip("\n").split("\n\n")]
    return {lines[1]: [lines[0][5:12] + lines[0][17:], *lines[1:]] for lines in records}


def other_differences(before: dict[str, list[str]], after: dict[str, list[str]]) -> tuple[int, int]:
    """The links that were added, and the records that differ in anything else."""
    links, differing = 0, len(before.keys() ^ after.keys())
    for number in before.keys() & after.keys():
        notes = [line for line in after[number] if line.startswith("883") and "$a onomast-" in line]
        lines = [line for line in after[number] if line not in notes]
        for pair in (note.split()[3] for note in notes):
            at = next(n for n, line in enumerate(lines) if f" $8 {pair} " in line)
            lines[at] = lines[at].replace(f" $8 {pair}", "").rpartition(" $0 (DE-588)")[0]
        links += len(notes)
        differing += lines != before[number]
    return links, differing


def restore(titles: Path, folder: Path, keep_dates: bool) -> int:
    if not shutil.which("yaz-marcdump"):
        sys.exit("yaz-marcdump is not installed. On Debian it is in the package yaz.")
    folder.mkdir(parents=True)
    labels = unlink_a_quarter(titles, folder, keep_dates)
    onomast(folder, "load", "--source", "DNB", folder / "authorities.mrc", folder / "titles.mrc")
    onomast(folder, "titles", "link", "--source", "DNB")
    onomast(folder, "titles", "write", "-o", folder / "written.mrc")
    onomast(folder, "titles", "link", "--source", "DNB", "--accept-probable")
    onomast(folder, "export", "title-links", "-o", folder / "links.tsv")
    print_methods(labels, claims_in(folder / "links.tsv"))
    after = dumped(folder / "written.mrc")
    links, differing = other_differences(dumped(folder / "titles.mrc"), after)
    print(f"yaz-marcdump reads {len(after)} records with {links} added links; {differing} differ in anything else.")
    return int(bool(differing))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("task", choices=("fit", "methods", "restore"))
    parser.add_argument("paths", nargs=2, type=Path)
    parser.add_argument("--source", help="for fit: the code that the titles are loaded under")
    parser.add_argument("--keep-dates", action="store_true", help="for restore: leave $d in the unlinked fields")
    arguments = parser.parse_args()
    first, second = arguments.paths
    if arguments.task == "restore":
        return restore(first, second, arguments.keep_dates)
    if arguments.task == "methods":
        print_methods(labels_in(read_table(first)), claims_in(second))
    elif not arguments.source:
        parser.error("fit needs --source")
    else:
        gold = read_table(second)
        fit(labelled_tasks(first, arguments.source, (row["name"] for row in gold)), labels_in(gold))
    return 0


if __name__ == "__main__":
    sys.exit(main())

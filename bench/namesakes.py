"""How often two different persons would be joined if their dates happened to agree.

    python bench/namesakes.py

Each labelled person of a set meets every other one's record from another file, with their titles taken away and the
same dates given to all. Each pair is weighed as in a store of just those two, where every name looks rare.
"""

import argparse
import sys
from collections import defaultdict
from pathlib import Path

from msgspec.structs import replace
from onomast.cli.judgements import read_judgements
from onomast.linker.core.enhancement import enhance
from onomast.linker.core.profile import LinkOptions
from onomast.linker.core.rarity import Counts
from onomast.linker.core.run import SourceCounts
from onomast.linker.evaluation.labels import Labels
from onomast.linker.kinds.person import Model
from onomast.linker.kinds.person.neighbours import name_keys
from onomast.loader.inspection import inspect
from onomast.ontology.dates import parse_life_dates
from onomast.ontology.records import Authority, Facts

BENCH = Path(__file__).resolve().parents[2] / "shared/bench"
TRIALS = (("romanised", "1950-"), ("romanised", "1900-1980"), ("classical", "4th cent."))


def true_pairs(name: str) -> list[tuple[Authority, Authority]]:
    """One for each person."""
    facts: list[Facts] = []
    for path in sorted((BENCH / name).glob("*-authorities.*")):
        inspect(path, path.name.partition("-")[0], each=facts.append)
    records = {each.key: each for each in facts if isinstance(each, Authority)}
    labels = read_judgements(BENCH / name / "gold.tsv")
    assert isinstance(labels, Labels)
    pairs = {labels.persons[left]: (records[left], records[right]) for left, right in sorted(labels.true_pairs)}
    return list(pairs.values())


def trial(name: str, dates: str) -> None:
    life = parse_life_dates(dates)
    pairs = true_pairs(name)
    ours, theirs = (
        [
            enhance(replace(pair[side], source=source, id=str(n), dates=life, titles=()), [])
            for n, pair in enumerate(pairs)
        ]
        for side, source in enumerate("AB")
    )
    holders: dict[str, list[tuple[int, bool]]] = defaultdict(list)
    for place, record in enumerate(theirs):
        for key, seeks in name_keys(record.authority).items():
            holders[key].append((place, seeks))
    model = Model(LinkOptions())
    compare, rarity = model.comparer(), Counts(SourceCounts({"A": 1, "B": 1}, {}), {})
    joined = 0
    for place, record in enumerate(ours):
        keys = name_keys(record.authority)
        for other in sorted({n for key in keys for n, seeks in holders[key] if seeks or keys[key]} - {place}):
            found = compare(record, theirs[other], (), rarity)
            if found and found.corroborated and not found.conflict:
                score = sum(line.weight for line in found.evidence)
                if model.probability(score) >= model.weights["thresholds.confirmed"]:
                    joined += 1
                    print(
                        f"  {record.authority.heading.text} = {theirs[other].authority.heading.text}", file=sys.stderr
                    )
    print(f"{name}, all {dates}: {joined} of {len(pairs) * (len(pairs) - 1):,} pairs of different persons joined")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.parse_args()
    if not BENCH.exists():
        parser.error("needs ../shared/bench: put the folder of real records beside the checkout")
    for each in TRIALS:
        trial(*each)

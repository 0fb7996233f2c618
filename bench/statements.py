"""How well a name is recognised in real statements of responsibility.

    python bench/statements.py [--show]

The titles are those in ../shared/data/native. Each linked author whose surname stands in the statement should be
recognised, and a random other author from the same file should not. Only the name in the field is used, no variants.
"""

import argparse
import random
import re
import sys
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from msgspec.structs import replace
from onomast.linker.evaluation.intervals import wilson
from onomast.linker.pseudonyms.names_on_title import STATEMENT, find_names
from onomast.loader.dialects import extract
from onomast.loader.formats import Read, chunks, parse
from onomast.ontology.errors import UnusableRecordError
from onomast.ontology.records import Name, TitleRecord

NATIVE = Path(__file__).resolve().parents[2] / "shared/data/native"
FILES = {"dnb-titles.mrc.gz": "DNB", "gpo-titles.mrc.gz": "GPO", "gnd-authorities.pica.gz": "DNB"}
LEAST_RECOGNISED, MOST_MISTAKEN = 0.95, 0.01


def titles(path: Path, source: str) -> Iterator[TitleRecord]:
    for item in (item for chunk in chunks(path) for item in parse(chunk) if isinstance(item, Read)):
        try:
            facts = extract(item.record, source)
        except UnusableRecordError:
            continue
        if isinstance(facts, TitleRecord) and not facts.name_title:
            yield facts


def stands_in(surname: str, statement: str) -> bool:
    """A plain search, so that the choice of cases owes nothing to the parser."""
    surname, statement = (unicodedata.normalize("NFC", text).casefold() for text in (surname, statement))
    return bool(re.search(rf"(?<!\w){re.escape(surname)}(?!\w)", statement))


def recognised(record: TitleRecord, position: int, name: Name) -> tuple[bool, bool]:
    """Whether the name is seen in the statement surely enough to move a link, and whether at all."""
    alone = replace(record, titles=(), part="", parent="", parent_responsibility="")
    found = [
        each for each in find_names(alone, position, {"it": [name]}) if each.identities and each.where == STATEMENT
    ]
    return any(each.sure for each in found), bool(found)


def measure(records: list[TitleRecord], show: bool) -> tuple[int, int, int]:
    """Fields, those recognised surely, and those in which another author is seen, even doubtfully."""
    cases = [
        (record, position, mention.name)
        for record in records
        for position, mention in enumerate(record.mentions)
        if mention.name.links and mention.entry != "subject" and stands_in(mention.name.surname, record.responsibility)
    ]
    chance = random.Random(2024)
    found = mistaken = 0
    for record, position, name in cases:
        own = {link for mention in record.mentions for link in mention.name.links}
        while not own.isdisjoint((other := chance.choice(cases)[2]).links):
            pass
        hit, wrong = recognised(record, position, name)[0], recognised(record, position, other)[1]
        found, mistaken = found + hit, mistaken + wrong
        if show and (wrong or not hit):
            said = f"mistaken for {other.plain}" if wrong else f"missed {name.plain} {record.mentions[position].roles}"
            print(f"  {record.id} {said}: {record.responsibility[:200]}")
    return len(cases), found, mistaken


def share(count: int, total: int) -> str:
    low, high = wilson(count / total, total)
    return f"{count:>6,} {count / total:>7.2%} ({low:.2%} to {high:.2%})"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--show", action="store_true", help="list the errors")
    show = parser.parse_args().show
    if not NATIVE.exists():
        print("Skipped: needs ../shared/data/native.")
        return 0
    results = {name: measure(list(titles(NATIVE / name, source)), show) for name, source in FILES.items()}
    total, found, mistaken = map(sum, zip(*results.values(), strict=True))
    print(f"{'File':<26}{'fields':>7}  {'recognised':<36}another author seen")
    for name, (fields, hits, wrong) in (*results.items(), ("all", (total, found, mistaken))):
        print(f"{name:<26}{fields:>7,}  {share(hits, fields):<36}{share(wrong, fields)}")
    missed = found / total < LEAST_RECOGNISED or mistaken / total >= MOST_MISTAKEN
    print(f"Target: at least {LEAST_RECOGNISED:.0%}, and under {MOST_MISTAKEN:.0%}.", "MISSED" * missed)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())

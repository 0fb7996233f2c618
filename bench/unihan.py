"""Write ontology/names/unihan.tsv.gz from Unicode's Unihan_Readings.txt and Unihan_Variants.txt.

    python bench/unihan.py Unihan_Readings.txt Unihan_Variants.txt

A line has a character, then the columns of `Character` in ontology/names/characters.py.
"""

import argparse
import gzip
import re
import unicodedata
from collections import defaultdict
from pathlib import Path

from anyascii import anyascii

TABLE = Path(__file__).resolve().parents[1] / "ontology/names/unihan.tsv.gz"
COLUMNS = (
    ("kMandarin", "kTGHZ2013", "kXHC1983"),
    ("kCantonese",),
    ("kHangul",),
    ("kJapaneseKun", "kJapaneseOn"),
    ("kSimplifiedVariant", "kSemanticVariant", "kZVariant"),
)
# Characters outside these national sets are too rare in names to be worth their room.
NATIONAL_SETS = ("gb2312", "big5hkscs", "euc_kr", "shift_jis_2004")


def values(field: str, text: str) -> list[str]:
    if field.endswith("Variant"):
        return [chr(int(code, 16)) for code in re.findall(r"U\+(\w+)", text)]
    if field == "kHangul":
        return [each[0] for each in text.split()]
    return re.findall("[a-z]+", anyascii(unicodedata.normalize("NFC", text)).lower())


def main(paths: list[str]) -> None:
    found: dict[str, dict[str, str]] = defaultdict(dict)
    for path in paths:
        for line in Path(path).read_text("utf-8").splitlines():
            if line.startswith("U+"):
                code, field, text = line.split("\t")
                found[chr(int(code[2:], 16))][field] = text
    lines: list[str] = []
    for character, fields in sorted(found.items()):
        if any(character.encode(each, "ignore") for each in NATIONAL_SETS):
            columns = ([value for field in each for value in values(field, fields.get(field, ""))] for each in COLUMNS)
            lines.append("\t".join((character, *(" ".join(dict.fromkeys(each)) for each in columns))) + "\n")
    TABLE.write_bytes(gzip.compress("".join(lines).encode(), mtime=0))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs=2, metavar="FILE")
    main(parser.parse_args().files)

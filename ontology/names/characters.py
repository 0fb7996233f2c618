"""The readings and other forms of Chinese characters, from Unicode's Unihan database."""

import gzip
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple


class Character(NamedTuple):
    mandarin: tuple[str, ...] = ()  # Pinyin, without tones
    cantonese: tuple[str, ...] = ()  # Jyutping, without tones
    korean: tuple[str, ...] = ()  # hangul
    japanese: tuple[str, ...] = ()
    variants: tuple[str, ...] = ()


@cache
def _lines() -> dict[str, str]:
    text = gzip.decompress(Path(__file__).with_name("unihan.tsv.gz").read_bytes()).decode()
    return {line[0]: line[2:] for line in text.splitlines()}


@lru_cache(maxsize=1 << 13)
def character(written: str) -> Character:
    """Empty for a character that the table lacks."""
    return Character(*(tuple(column.split()) for column in _lines().get(written, "").split("\t")))


def may_be_one(ours: str, theirs: str) -> bool:
    """Whether two characters that sound alike can be forms of one, as a traditional and a simplified one are."""
    if not {ours, *character(ours).variants}.isdisjoint((theirs, *character(theirs).variants)):
        return True
    # Unihan does not tie the Japanese short forms to the Chinese ones.
    return not all(each.encode("gb2312", "ignore") or each.encode("big5", "ignore") for each in (ours, theirs))

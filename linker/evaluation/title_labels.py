"""Labelled names in title records, and how the links that Onomast made compare with them."""

import unicodedata
from collections import Counter
from collections.abc import Iterable

from ...ontology.records import split_key
from ...ontology.title_links import TitleLink
from .intervals import share_of_pairs
from .labels import Accuracy


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFC", name)))


class TitleLabels:
    """Rows of source, record, name and the authority's number. No source means any; no authority, that none fits."""

    def __init__(self, rows: Iterable[tuple[str, str, str, str]]) -> None:
        self._truth = {(source, record, _letters(name)): authority for source, record, name, authority in rows}

    def accuracy(self, links: Iterable[TitleLink]) -> Accuracy:
        claimed: dict[tuple[str, str, str], str] = {}
        for link in links:
            source, record = split_key(link.title)
            name = _letters(link.name.plain)
            for key in ((source, record, name), ("", record, name)):
                if link.authority and key in self._truth:
                    claimed[key] = split_key(link.authority)[1]
        right = sum(self._truth[key] == authority for key, authority in claimed.items())
        # One person's names tend to fail together, as a person's pairs do.
        wanted = Counter(filter(None, self._truth.values()))
        return Accuracy(
            share_of_pairs(right, Counter(claimed.values()).values()), share_of_pairs(right, wanted.values()), {}
        )

"""The numbers that an authority record goes by."""

from collections.abc import Iterable
from typing import NamedTuple

from ....ontology.errors import UnusableRecordError
from ....ontology.records import Identifier, source_of, split_key
from .text import distinct


class Numbers(NamedTuple):
    id: str
    other_keys: tuple[str, ...] = ()
    former_keys: tuple[str, ...] = ()
    home: str = ""  # the national file whose number `id` is, if any

    def as_identifier(self) -> Identifier | None:
        """A copy of a national file's record is the same person as the original."""
        return Identifier(self.home, self.id) if self.home else None


def numbers_of(
    source: str, number: str, home: str, local: str, others: Iterable[str], former: Iterable[str]
) -> Numbers:
    """`number` is the record's number in the national file `home`, `local` that in the database that exported it."""
    own = number or local
    if not own:
        raise UnusableRecordError("no record number")
    home = home if number else ""
    # Under the code DNB, another database's number would pass for a GND number.
    keys = [home and f"{home}:{own}", f"{source}:{local}" if local and not source == home == "DNB" else "", *others]
    other_keys = distinct(key for key in keys if key and key != f"{source}:{own}")
    formers = (key for cited in former for key in in_source(cited, source, home))
    return Numbers(
        own, other_keys, distinct(key for key in formers if key not in (f"{source}:{own}", *other_keys)), home
    )


def in_source(key: str, source: str, home: str) -> tuple[str, ...]:
    """A key of the record's home file is also one of the source under which the record is loaded."""
    return (f"{source}:{split_key(key)[1]}", key) if home and source_of(key) == home else (key,)


def successor(keys: Iterable[str], source: str, home: str) -> str:
    """One key for the record that a field cites in several spellings: its key in this source, if that can be told."""
    keys = list(keys)
    own = (key for cited in keys for key in in_source(cited, source, home) if source_of(key) == source)
    return next(own, keys[0] if keys else "")

"""The base of all typed values, and their stored form."""

from datetime import UTC, datetime

import msgspec


class Value(msgspec.Struct, frozen=True, omit_defaults=True, gc=False):
    """The base of typed values: immutable, and stored as JSON without defaults.

    So a new field with a default needs no migration.
    """


def to_json(value: object) -> str:
    return msgspec.json.encode(value).decode()


def now() -> str:
    """The time as every stored value writes it, so that text order is time order."""
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")

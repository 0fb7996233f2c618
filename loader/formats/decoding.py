"""Decides each record's encoding."""

from . import marc8


class Decoder:
    def __init__(self, chosen: str = "") -> None:
        self.chosen = chosen

    def decode(self, raw: bytes, declared: str, warnings: list[str]) -> tuple[str, str]:
        if not marc8.has_escapes(raw):
            try:
                return raw.decode(), "UTF-8"
            except UnicodeDecodeError:
                pass
        return marc8.decode(raw), "MARC-8"

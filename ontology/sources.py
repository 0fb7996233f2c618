"""The registry of sources, and the public names of their records: URIs, and VIAF's sid and nsid."""

import re
from collections.abc import Mapping
from functools import cached_property
from types import MappingProxyType
from urllib.parse import quote, unquote

from msgspec.structs import replace

from .errors import OnomastError
from .known_sources import FOR_OLD_NUMBERS, KNOWN_SOURCES, Source
from .record_keys import SOURCE_CODE, key_in, key_of_sid, record_key
from .records import Identifier, split_key

__all__ = ["Source", "Sources", "check_code", "identifier_uri", "key_in", "record_key"]

_ARK_ALPHABET = "0123456789bcdfghjkmnpqrstvwxz"
_BNF_NUMBER = re.compile(r"[0-9]{8}")
_BNF_CATALOGUE = "http://catalogue.bnf.fr/ark:/12148/cb{id}{check}"
_LCCN = re.compile(r"([a-z]{1,3})([0-9]{8}|[0-9]{10})")
_ICCU_NUMBER = re.compile(r"([0-9A-Z]{3}V)([0-9]{6})")
_URI_CHARACTERS = "%/:?#[]@!$&'()*+,;=~"
# For these VIAF's `schema:sameAs` holds the person's URI; for the others, the record's.
_CITED_AS_PERSON = frozenset({"BNF", "NDL", "SELIBR", "SUDOC", "WKP"})
_IDENTIFIER_URIS = {
    "isni": "https://isni.org/isni/",
    "orcid": "https://orcid.org/",
    "viaf": "http://viaf.org/viaf/",
    "wikidata": "http://www.wikidata.org/entity/",
    "doi": "https://doi.org/",
}


def check_code(code: str) -> str:
    """Return the source code, or raise OnomastError if it cannot stand in `SOURCE:ID`, a sid and a URI."""
    if not SOURCE_CODE.fullmatch(code):
        raise OnomastError(
            f"{code!r} cannot be a source code. Use up to 64 letters, digits, hyphens, full stops or underscores, "
            "beginning with a letter or digit, such as LC, DNB or DE-627."
        )
    return code


def _bnf_check(number: str) -> str:
    total = sum(place * _ARK_ALPHABET.index(character) for place, character in enumerate(f"cb{number}", 1))
    return _ARK_ALPHABET[total % 29]


def _fill(pattern: str, number: str) -> str:
    if not pattern or not number.strip("."):
        return ""
    if number.isdigit():
        pattern = FOR_OLD_NUMBERS.get(pattern, pattern)
    if "{check}" in pattern:
        if not _BNF_NUMBER.fullmatch(number):
            return ""
        pattern = pattern.replace("{check}", _bnf_check(number))
    return quote(pattern.replace("{id}", quote(number, safe="", errors="replace")), safe=_URI_CHARACTERS)


def _reader(pattern: str) -> re.Pattern[str]:
    """Recognises the URIs of a pattern, by http or https."""
    text = re.escape(quote(pattern, safe=_URI_CHARACTERS + "{}"))
    text = text.replace(r"\{id\}", "([^/?#]+)", 1).replace(r"\{id\}", r"\1").replace(r"\{check\}", ".")
    return re.compile(re.sub("^https?:", "https?:", text))


class Sources:
    """The built-in sources, overridden by a store's settings. Any other code works too, without URIs."""

    def __init__(self, overrides: Mapping[str, Mapping[str, object]] = MappingProxyType({})) -> None:
        self._sources = {source.code: source for source in KNOWN_SOURCES}
        self._configured = sorted(overrides)
        for code, settings in overrides.items():
            fields = {"record_uri" if name == "uri" else name: value for name, value in settings.items()}
            self._sources[check_code(code)] = replace(self.get(code), **fields)

    check_code = staticmethod(check_code)

    def get(self, code: str) -> Source:
        return self._sources.get(code) or Source(code, code)

    def record_uri(self, key: str) -> str:
        code, number = split_key(key)
        return _fill(self.get(code).record_uri, number)

    def person_uri(self, key: str) -> str:
        code, number = split_key(key)
        return _fill(self.get(code).person_uri, number)

    def same_as_uri(self, key: str) -> str:
        """The one of the two URIs that VIAF's clients expect in `schema:sameAs`."""
        if split_key(key)[0] in _CITED_AS_PERSON:
            return self.person_uri(key) or self.record_uri(key)
        return self.record_uri(key) or self.person_uri(key)

    @cached_property
    def _readers(self) -> list[tuple[str, re.Pattern[str]]]:
        sources = [self.get(code) for code in (*self._configured, "ISNI", "WKP", "VIAF")]
        patterns = [(source.code, uri) for source in sources for uri in (source.record_uri, source.person_uri)]
        return [(code, _reader(pattern)) for code, pattern in patterns if "{id}" in pattern]

    def key_of_uri(self, uri: str) -> str:
        """The record that a URI names, by this store's patterns or the well-known ones."""
        uri = uri.strip()
        for code, reader in self._readers:
            if found := reader.fullmatch(uri):
                return record_key(code, unquote(found[1]))
        return key_in(uri)

    def sid(self, key: str) -> str:
        """VIAF's own spelling, `LC|n  79021164`. It has exactly one bar."""
        code, number = split_key(key)
        if code == "LC" and (lccn := _LCCN.fullmatch(number)):
            number = lccn[1].ljust(3 if len(lccn[2]) == 8 else 2) + lccn[2]
        return f"{code}|{number.replace('|', '%7C')}"

    def nsid(self, key: str) -> str:
        """The library's native spelling of the number, as VIAF gives it."""
        code, number = split_key(key)
        if code in ("DNB", "SZ"):
            return _fill("http://d-nb.info/gnd/{id}", number) or number
        if code == "BNF":
            return _fill(_BNF_CATALOGUE, number) or number
        if code == "ICCU" and (parts := _ICCU_NUMBER.fullmatch(number)):
            return f"IT\\ICCU\\{parts[1]}\\{parts[2]}"
        return number.replace("_", "/") if code == "BAV" else number

    def key_of_sid(self, text: str) -> str:
        """The record of a sid, or of a code with an nsid; nothing when the text is neither."""
        return key_of_sid(text)

    def keys_of_sid(self, text: str) -> list[str]:
        """Both readings of a sid in a URL's path, where a plus may be a space or part of the number."""
        readings = (key_of_sid(text, plus_is_space=False), key_of_sid(text))
        return [key for key in dict.fromkeys(readings) if key]


def identifier_uri(identifier: Identifier) -> str:
    """The URI of a standard number, or of another well-known file's record; nothing when there is none."""
    if base := _IDENTIFIER_URIS.get(identifier.scheme):
        return base + quote(identifier.value, safe="/:;()", errors="replace")
    source = next((source for source in KNOWN_SOURCES if source.code == identifier.scheme), None)
    return _fill(source.record_uri, identifier.value) if source else ""

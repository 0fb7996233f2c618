"""Recognise cluster ids, record numbers and standard numbers in a search query."""

import re
from urllib.parse import unquote

from ...linker.core.lookup import spellings
from ...ontology.identifiers import identifier, identifier_in, normalise_lccn
from ...ontology.sources import Sources

_ID = re.compile(r"[1-9][0-9]{0,17}")


def cluster_id(text: str, base: str = "") -> int | None:
    """One of this service's ids, bare or in a URI that it has minted."""
    text = text.strip()
    if base and text.startswith(f"{base}/viaf/"):
        text = re.split("[/?#]", text.removeprefix(f"{base}/viaf/"))[0]
    return int(text) if _ID.fullmatch(text) else None


def numbers_in(text: str, sources: Sources, base: str = "") -> list[str]:
    """The text as a record's key or number, or as a standard number, in each spelling that the index may have."""
    text = text.strip()
    if base and text.startswith(f"{base}/viaf/sourceID/"):
        text = unquote(text.removeprefix(f"{base}/viaf/sourceID/").partition("#")[0].replace("+", " "))
    # A word without a digit is a name, even where some file numbers its records with words.
    if not re.search(r"[0-9:|]", text):
        return []
    standard = (identifier_in(text), identifier("isni", text), identifier("orcid", text))
    found = [*spellings(sources, text), *(f"{each.scheme}:{each.value}" for each in standard if each)]
    found += [f"WKP:{each.value}" for each in standard if each and each.scheme == "wikidata"]
    return [*found, normalise_lccn(text)] if re.match(r"(?i)n[a-z]? *[0-9]", text) else found

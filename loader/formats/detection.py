"""Tells the containers apart by a file's first bytes, and names what is none of them."""

import re

from msgspec.structs import replace

from . import json_framing
from .containers import CONTAINERS
from .items import Choices, Layout, NoRecordsError
from .marc import iso2709
from .tabular import spreadsheet
from .xml import xml_framing

_PICA_FIELD = rb"[0-2][0-9][0-9][A-Z@](?:/[0-9]{1,3})? ?"
_LINE_START = rb"(?<![^\r\n])"
# The one that matches most often wins, so that neither a damaged start nor a quotation in a field misleads.
_SIGNS = (
    (Layout("ISO 2709", "iso2709"), rb"(?<=[0-9]{9})\x1e(?![0-2][0-9][0-9][A-Z@][ /])|\x1e[ -~]{2}\x1f"),
    (Layout("PICA+ normalized", "pica"), rb"\x1e" + _PICA_FIELD + rb"\x1f|\A" + _PICA_FIELD + rb"\x1f[^\n\x1e]*+\x1e"),
    (Layout("PICA+ plain", "pica plain"), _LINE_START + _PICA_FIELD + rb"[$\x1f][^\r\n\x1e]*+(?!\x1e)"),
    (Layout("MARCMaker (.mrk)", "mrk"), _LINE_START + rb"=(?:LDR|[0-9]{3})[ \t\xa0\xc2]"),
    (Layout("Aleph sequential", "aleph"), _LINE_START + rb"[0-9]{9} \w{3}.. [A-Z] "),
    (Layout("MARC-in-JSON", "json"), rb'"leader"\s*:\s*"|"subfields"\s*:\s*\[|"00[1-8]"\s*:\s*"'),
    (Layout("PICA JSON", "json"), rb'\[\s*"[0-2][0-9][0-9][A-Z@]"\s*,'),
    (Layout("MARCXML", "xml"), xml_framing.FIELD.pattern),
)
_ENVELOPES = {b"OAI-PMH": "OAI-PMH", b"searchRetrieveResponse": "SRU"}
_XML_KINDS = (
    ("ppxml", rb"<(?:[\w.\-]+:)?subf\s"),
    ("PICA XML", rb"""datafield\s[^<>]{0,99}tag=["'][0-2][0-9][0-9][A-Z@]"""),
    ("MarcXchange", rb"info:lc/xmlns/marcxchange"),
)

_EXPORT = "Export the records as ISO 2709, MARCXML, PICA+, RDF or CSV."
_OTHERS = (
    (rb"\A%PDF", "a PDF document", _EXPORT),
    (rb"\A(?:\x89PNG|\xff\xd8\xff|GIF8|II\*\x00)", "an image", _EXPORT),
    (rb"\A(?:7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd|\x1f\x9d)", "a 7z, RAR, Zstandard or .Z archive", "Unpack it first."),
    (rb"\ASQLite format", "an SQLite database", _EXPORT),
    (rb"\Aversion https://git-lfs", "a Git LFS pointer", "Fetch the file itself with `git lfs pull`."),
    (rb"(?is)\A(?=<).{0,500}?<(?:!doctype html|html)", "a web page", "If it is a download, check the address."),
    (rb"(?mi)^(?:leader|ldr)\b|^[0-9]{5}[a-z]{2}.{3}22[0-9]{5}.{3}45..\r?$", "a text display of MARC records", _EXPORT),
    (rb"\A[0-9]{5}[a-z ]{5}22[0-9]{5}", "MARC that has lost its separators", "Transfer it again as a binary file."),
    (rb"\A[0-9]{5}[a-z]M2\.0|(?m:^### [0-9]{5}[a-z]M2\.0)", "MAB2", _EXPORT),
    (rb"(?m)^(?:005 T[a-z]|0500 [A-Z][a-zA-Z])", "PICA3, the cataloguer's view", "Export the records as PICA+."),
    (rb"(?m)^TY  - |^@[a-zA-Z]+\{", "a RIS or BibTeX bibliography", _EXPORT),
    (rb"\A(?:\[\s*\]|\{\s*\})\s*\Z", "empty JSON", "Check the export that made it."),
    (rb'\A(?:\{\s*"|\[\s*[\[{"0-9])', "JSON, but neither MARC-in-JSON nor PICA JSON, JSON-LD or Wikidata's", _EXPORT),
)


def layout_of(name: str, head: bytes, choices: Choices) -> Layout:
    start = head.lstrip()
    for container in CONTAINERS.values():
        if container.recognise and (layout := container.recognise(start)):
            return replace(layout, declared=choices.codec or layout.declared)
    root = xml_framing.root_of(start[:65536]) if start.startswith(b"<") else None
    envelope = _ENVELOPES.get(root[1].rpartition(b":")[2], "") if root else ""
    if envelope:
        return _xml_layout(start, envelope)
    for sample in (start[:16384], start):
        counts = [len(re.findall(sign, sample)) for _, sign in _SIGNS]
        layout = _SIGNS[counts.index(max(counts))][0]
        is_json = re.match(rb"[\[{\x1e]", start) or re.search(json_framing.ANY_START, sample)
        if max(counts) and (layout.reader != "json" or is_json):
            if max(counts) < 3 and not root and (table := spreadsheet.layout_of(name, head, choices)):
                return table
            if layout.reader == "xml" and root and not re.search(rb"[<:]record[\s>/]", start):
                break  # another kind of document, which quotes MARC fields
            return _xml_layout(start, "") if layout.reader == "xml" else layout
    if iso2709.LEADER.match(start) and re.fullmatch(rb"[0-9A-Z]*", start[24:]):
        return _SIGNS[0][0]  # cut short within its first directory
    if not root and head.count(0, 0, 1024) < 100 and (table := spreadsheet.layout_of(name, head, choices)):
        return table
    raise NoRecordsError(f"{name}: no records: {_description(start, root, choices)}")


def sheet_layout(name: str, head: bytes, choices: Choices) -> Layout:
    if table := spreadsheet.layout_of(name, head, choices):
        return table
    raise NoRecordsError(f"{name}: {spreadsheet.without_names(head, choices)}")


def _xml_layout(head: bytes, envelope: str) -> Layout:
    kind = next((kind for kind, sign in _XML_KINDS if re.search(sign, head[:65536])), "MARCXML")
    if envelope:
        kind = f"{kind} in {envelope}" if re.search(rb"datafield|controlfield|subf", head) else envelope
    return Layout(kind, "xml", *xml_framing.declarations(head), may_be_empty=bool(envelope))


def _description(start: bytes, root: re.Match[bytes] | None, choices: Choices) -> str:
    if not start:
        return "the file is empty. Check the export or download that made it."
    for sign, kind, remedy in _OTHERS:
        if re.search(sign, start[:8192]):
            return f"it seems to be {kind}. {remedy}"
    if root:
        return f"it seems to be XML with the root <{root[1][:60].decode()}> and no MARC or PICA record in it. {_EXPORT}"
    if re.search(rb"[\x00-\x08\x0e-\x19]", start[:1024]):
        return f"it seems to be binary data of an unknown kind. {_EXPORT}"
    first = start.splitlines()[:3]
    begins = repr(first[0][:60].decode(errors="replace"))
    if choices.columns or any(all(separator in line for line in first) for separator in (b"\t", b";", b",")):
        return f"it seems to be {spreadsheet.without_names(start, choices)}"
    return f"it seems to be plain text that begins {begins}. {_EXPORT}"

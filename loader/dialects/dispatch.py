"""Which dialect a record is in. Leaders and file names mislead, so its fields decide."""

import re
from collections.abc import Callable
from typing import Literal

from ...ontology.errors import UnusableRecordError
from ...ontology.records import Authority, Facts
from ...ontology.source_record import SourceRecord
from ..formats.limits import HEADING_LENGTH
from . import eac_cpf, mads, marc21, pica, rdf, tei, unimarc, viaf, wikidata
from .description import Description, facts_of
from .fields import Fields, Unread
from .pica.marks import without_sorting_marks
from .spreadsheet import person_in
from .tree import Node, tree_of
from .values.life import UNDATED, warn_of_date

# UNIMARC's 100 is coded data that starts with a date. MARC 21's is a name.
_CODED_DATA = re.compile(r"[0-9]{6}.{10}|[0-9 |u#-]{8}[a-z](?:[0-9]{4}|[a-z]{3}[a-z ][0-9]{2})")
_UNIMARC_HEADINGS = ("215", "216", "220", "230", "231", "235", "280")
# The syntaxes whose records are trees, each with the name of its dialect.
_TREES: dict[str, tuple[str, Callable[[Node, Fields], Description]]] = {
    "rdf": ("RDF", rdf.describe),
    "wikidata": ("Wikidata", wikidata.describe),
    "viaf": ("VIAF", viaf.describe),
    "viaf links": ("VIAF", viaf.describe_links),
    "eac-cpf": ("EAC-CPF", eac_cpf.describe),
    "tei": ("TEI", tei.describe),
    "mads": ("MADS", mads.describe),
}


def dialect_of(record: SourceRecord) -> str:
    """`MARC 21`, `UNIMARC`, `PICA`, `spreadsheet`, `RDF` and so on."""
    if record.syntax in _TREES:
        return _TREES[record.syntax][0]
    if record.syntax == "marc":
        return "UNIMARC" if _is_unimarc(Fields(record)) else "MARC 21"
    return "PICA" if record.syntax == "pica" else "spreadsheet"


def kind_of(record: SourceRecord) -> Literal["person", "title", "other"]:
    """Needs no id. A deleted person is a person; a name-title authority is of another kind."""
    if record.syntax in _TREES:
        return "person" if _described(record, Fields(record)).kind == "person" else "other"
    if record.syntax == "marc":
        fields = Fields(record)
        return unimarc.kind_of(fields) if _is_unimarc(fields) else marc21.kind_of(fields)
    return pica.kind_of(record) if record.syntax == "pica" else "person"


def extract(record: SourceRecord, source: str, unread: list[Unread] | None = None) -> Facts:
    """The facts of a record that is loaded under the code `source`. Raises UnusableRecordError.

    Values that could not be used are added to `unread`.
    """
    fields = Fields(without_sorting_marks(record) if record.syntax == "pica" else record, unread)
    if record.syntax == "marc":
        facts = unimarc.extract(fields, source) if _is_unimarc(fields) else marc21.extract(fields, source)
    elif record.syntax in _TREES:
        facts = facts_of(_described(record, fields), source)
    else:
        facts = pica.extract(fields, source) if record.syntax == "pica" else person_in(fields, source)
    if isinstance(facts, Authority):
        _check_heading(facts, fields)
    return facts


def _described(record: SourceRecord, fields: Fields) -> Description:
    return _TREES[record.syntax][1](tree_of(record), fields)


def _check_heading(person: Authority, fields: Fields) -> None:
    name = person.heading
    if len(name.surname + name.forenames + name.numeration + name.epithet + name.fuller + name.dates) > HEADING_LENGTH:
        raise UnusableRecordError(f"its heading is past the limit of {HEADING_LENGTH:,} characters")
    if name.dates and person.dates == UNDATED:
        warn_of_date(fields, name.dates)


def _is_unimarc(fields: Fields) -> bool:
    if "100" in fields:
        general = fields["100"][0].first("a")
        if general[:1].isalpha():
            return False
        if _CODED_DATA.match(general):
            return True
    if "245" in fields:
        return False
    if "200" in fields or fields.text("001").startswith("FRBNF"):
        return True
    # What is left is a stub or an unusual heading. In MARC 21, `x` and `y` are holdings.
    if fields.leader[6] in "xy":
        return not fields.among("004", "852", "866") and len(fields.text("008")) < 30
    return len(fields.text("008")) < 30 and bool(fields.among(*_UNIMARC_HEADINGS)) and fields.leader[20:24] != "4500"

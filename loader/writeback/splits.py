"""A split as authority records: the old one amended, and a provisional one for each further identity."""

from collections.abc import Iterator

from msgspec.structs import replace

from ...ontology.naco import naco
from ...ontology.records import Name, Relation
from ...ontology.source_record import Field, SourceRecord
from ...ontology.splits import Split, SplitIdentity
from ..dialects import dialect_of
from ..dialects.marc21.headings import name_in as marc_name
from ..dialects.pica.headings import name_in as pica_name
from .marc import Subfields, name_indicator, name_subfields

# The GND prescribes its wording.
_GND_NOTE = "Weitere Titel ggf. auch unter dem Pseudonym bzw. dem wirklichen Namen"
_NOTE = "Further titles may be found under the pseudonym or the real name."
_GND_CODES = {Relation.PSEUDONYM: "pseu", Relation.REAL_NAME: "nawi"}
_WORDINGS = {
    Relation.PSEUDONYM: "Alternate identity:",
    Relation.REAL_NAME: "Real identity:",
    Relation.OTHER_IDENTITY: "Other identity:",
}
_MOST_TITLES = 20


def split_records(split: Split, old: SourceRecord | None, time: str, *, pica: bool) -> Iterator[SourceRecord]:
    """The old record and each new one trace each other. In another format than its own, the old is a draft too."""
    first, *others = split.identities
    writer = _Pica(split) if pica else _Marc(split, time)
    if old and dialect_of(old) == ("PICA" if pica else "MARC 21"):
        gone = {naco(name.plain) for each in others for name in (each.heading, *each.variants)}
        kept = [field for field in old.fields if not ((name := writer.variant(field)) and naco(name.plain) in gone)]
        yield replace(old, fields=_with(kept, writer.relations(others)))
    else:
        yield writer.draft(0, first, others)
    for place, identity in enumerate(others, 1):
        yield writer.draft(place, identity, [first])


def _with(fields: list[Field], added: list[Field]) -> tuple[Field, ...]:
    for field in added:
        before = [place for place, other in enumerate(fields, 1) if other.tag <= field.tag]
        if field not in fields:
            fields.insert(max(before, default=0), field)
    return tuple(fields)


def _titles(identity: SplitIdentity) -> list[Subfields]:
    years = {title.text: title.year for title in sorted(identity.titles, key=lambda title: -(title.year or 0))}
    texts = sorted(filter(None, years), key=lambda text: (years[text] or 0, text))[:_MOST_TITLES]
    return [[("a", text), *([("f", str(years[text]))] if years[text] else [])] for text in texts]


class _Marc:
    def __init__(self, split: Split, time: str) -> None:
        self._split, self._day = split, time[:10].replace("-", "")
        self._gnd = split.record.source == "DNB" or any(each.scheme == "DNB" for each in split.record.identifiers)

    @staticmethod
    def variant(field: Field) -> Name | None:
        return marc_name(field) if field.tag == "400" and not field.first("t") else None

    def relations(self, others: list[SplitIdentity]) -> list[Field]:
        fields: list[Field] = []
        for each in others:
            code = [("4", _GND_CODES[each.kind])] if self._gnd and each.kind in _GND_CODES else []
            subfields = (("w", "r"), ("i", _WORDINGS[each.kind]), *name_subfields(each.heading), *code)
            fields.append(Field("500", f"{name_indicator(each.heading)} ", subfields))
        return [*fields, Field("680", "  ", (("a", _GND_NOTE) if self._gnd else ("i", _NOTE),))]

    def draft(self, place: int, identity: SplitIdentity, others: list[SplitIdentity]) -> SourceRecord:
        names = [("100", identity.heading), *(("400", name) for name in identity.variants)]
        fields = [
            Field("001", text=self._split.number(place)),
            Field("008", text=f"{self._day[2:]}n| azannaabn          |a aac     d"),  # 33 is `c`, provisional
            *(Field(tag, f"{name_indicator(name)} ", tuple(name_subfields(name))) for tag, name in names),
            *self.relations(others),
            *(Field("672", " 0", tuple(title)) for title in _titles(identity)),
            Field("883", "0 ", (("a", "onomast-split"), ("d", self._day))),
        ]
        return SourceRecord("marc", tuple(sorted(fields, key=lambda field: field.tag)), "00000nz  a2200000o  4500")


class _Pica:
    def __init__(self, split: Split) -> None:
        self._split = split

    @staticmethod
    def variant(field: Field) -> Name | None:
        return pica_name(field) if field.tag == "028@" else None

    @staticmethod
    def _name(name: Name) -> Subfields:
        surname = ("a" if name.forenames else "P", name.surname)
        return [
            each for each in (("d", name.forenames), surname, ("n", name.numeration), ("l", name.epithet)) if each[1]
        ]

    def relations(self, others: list[SplitIdentity]) -> list[Field]:
        fields = [
            Field("028R", "", (*self._name(each.heading), *([("4", code)] if code else [])))
            for each in others
            for code in [_GND_CODES.get(each.kind)]
        ]
        return [*fields, Field("050D", "", (("a", _GND_NOTE),))]

    def draft(self, place: int, identity: SplitIdentity, others: list[SplitIdentity]) -> SourceRecord:
        fields = [
            Field("002@", "", (("0", "Tp7"),)),  # the level of records made by machine
            Field("003@", "", (("0", self._split.number(place)),)),
            Field("004B", "", (("a", "pip" if identity.kind is Relation.PSEUDONYM else "piz"),)),
            *(Field("028@", "", tuple(self._name(name))) for name in identity.variants),
            Field("028A", "", tuple(self._name(identity.heading))),
            *self.relations(others),
            *(Field("046G", "", tuple(title)) for title in _titles(identity)),
        ]
        return SourceRecord("pica", tuple(sorted(fields, key=lambda field: field.tag)))

"""The quick reader of ISO 2709 must give what the careful one does, or leave the record to it."""

import random

import msgspec
from formats.carriers import person
from onomast import writers
from onomast.loader.formats.encodings.decoder import Decoder
from onomast.loader.formats.items import Layout
from onomast.loader.formats.marc import iso2709
from onomast.loader.formats.marc.iso2709_fast import read_flawless, stored_forms
from onomast.ontology.source_record import Field

RECORDS = [
    writers.iso2709(record)
    for record in (
        person(1),
        person(2, 'O"Neill\\, 李 \U00020000\x7f\u2028'),
        person(3, "Ng", Field("670", "  ", (("a", ""), ('"', "x"), ("\\", "y"))), Field("009", text="")),
    )
]


def carefully(raw):
    warnings = []
    record, encoding = iso2709.read(raw, Layout("", "iso2709"), Decoder("", iter([raw]), True), warnings)
    return msgspec.json.encode(record), encoding, warnings


def test_flawless_records_are_stored_byte_for_byte_as_the_careful_reader_would():
    assert [(form, "UTF-8", []) for form in stored_forms(RECORDS)] == list(map(carefully, RECORDS))


def test_a_changed_byte_is_read_alike_or_left_to_the_careful_reader():
    chance = random.Random(1)
    raws = [
        raw[:at] + bytes([byte]) + raw[at + 1 :]
        for raw in RECORDS
        for at in range(len(raw))
        for byte in (*b'\0\x01\x02\x03\x1b\x1d\x1e\x1f "\\0129ax#|\x7f\xc3\x80', chance.randrange(256))
    ]
    chance.shuffle(raws)
    forms = stored_forms([raw for damaged in raws for raw in (damaged, RECORDS[0])])
    assert set(forms[1::2]) == {carefully(RECORDS[0])[0]}
    taken = [(raw, form) for raw, form in zip(raws, forms[::2], strict=True) if form and read_flawless(form)]
    assert len(raws) / 10 < len(taken) < len(raws) / 2
    for raw, form in taken:
        assert (form, "UTF-8", []) == carefully(raw), raw

"""Records written in every container, for the tests and for the fuzzer."""

import io
import json
from xml.sax.saxutils import escape, quoteattr

from onomast import writers
from onomast.loader.formats import Read, chunks_of, parse
from onomast.ontology.source_record import Field, SourceRecord

LEADER = "00000nz  a2200000n  4500"


def person(number, name="Müller, Jürgen", *more):
    fields = (Field("001", text=f"p{number}"), Field("100", "1 ", (("a", name), ("d", "1901-1977"))), *more)
    return SourceRecord("marc", fields, LEADER)


def pica_person(number, surname="Müller"):
    fields = (
        Field("002@", "", (("0", "Tp1"),)),
        Field("003@", "", (("0", f"p{number}"),)),
        Field("028A", "", (("d", "Jürgen"), ("a", surname))),
    )
    return SourceRecord("pica", fields)


def binary(*fields, flag=b"a", kind=b"z"):
    """ISO 2709 from (tag, bytes), with no care for what the bytes are."""
    directory, data = b"", b""
    for tag, content in fields:
        directory += b"%b%04d%05d" % (tag.encode(), (len(content) + 1) % 10_000, len(data) % 100_000)
        data += content + b"\x1e"
    base = 25 + len(directory)
    leader = b"%05dn%b  %b22%05dn  4500" % ((base + len(data) + 1) % 100_000, kind, flag, base)
    return leader + directory + b"\x1e" + data + b"\x1d"


def marc_json(record, **options):
    fields = [
        {field.tag: field.text}
        if not field.indicators
        else {
            field.tag: {
                "ind1": field.indicators[0],
                "ind2": field.indicators[1],
                "subfields": [{code: value} for code, value in field.subfields],
            }
        }
        for field in record.fields
    ]
    return json.dumps({"leader": record.leader, "fields": fields}, **options).encode()


def aleph(record):
    number = "".join(filter(str.isdigit, record.fields[0].text)).zfill(9)
    lines = [f"LDR   L {record.leader.replace(' ', '^')}"]
    for field in record.fields:
        content = field.text.replace(" ", "^") + "".join(f"$${code}{value}" for code, value in field.subfields)
        lines.append(f"{field.tag}{field.indicators:2} L {content}")
    return "".join(f"{number} {line}\n" for line in lines).encode()


def pica_json(record):
    fields = [
        [field.tag, field.indicators, *(part for pair in field.subfields for part in pair)] for field in record.fields
    ]
    return json.dumps(fields, ensure_ascii=False).encode()


def _pica_elements(record, opening, child, closing):
    return "".join(
        opening.format(field.tag, field.indicators)
        + "".join(child.format(quoteattr(code), escape(value)) for code, value in field.subfields)
        + closing
        for field in record.fields
    )


def pica_xml(record):
    fields = _pica_elements(
        record, '<datafield tag="{}" occurrence="{}">', "<subfield code={}>{}</subfield>", "</datafield>"
    )
    return f'<record xmlns="info:srw/schema/5/picaXML-v1.0">{fields}</record>'.encode()


def ppxml(record):
    fields = _pica_elements(record, '<p:tag id="{}" occ="{}">', "<p:subf id={}>{}</p:subf>", "</p:tag>")
    return f"<p:record><p:global>{fields}</p:global></p:record>".encode()


def prefixed(record, prefix=b"marc:"):
    bare = writers.marcxml(record).replace(f' xmlns="{writers.MARCXML_NAMESPACE}"'.encode(), b"")
    return bare.replace(b"<", b"<" + prefix).replace(b"<" + prefix + b"/", b"</" + prefix)


def collection(parts, attributes=b""):
    return b'<?xml version="1.0" encoding="UTF-8"?>\n<collection%b>\n%b\n</collection>\n' % (
        attributes,
        b"\n".join(parts),
    )


def oai_slot(number, payload=b"", status=b""):
    header = b"<header%b><identifier>oai:x:%d</identifier><datestamp>2024-05-06</datestamp></header>" % (status, number)
    return b"<record>%b%b</record>" % (header, payload and b"<metadata>%b</metadata>" % payload)


def oai(slots):
    return b'<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><ListRecords>%b</ListRecords></OAI-PMH>' % b"".join(
        slots
    )


def sru(parts):
    slot = b"<s:record><s:recordSchema>m</s:recordSchema><s:recordData>%b</s:recordData></s:record>"
    slots = b"".join(slot % part for part in parts)
    return b'<s:searchRetrieveResponse xmlns:s="urn:s"><s:records>%b</s:records></s:searchRetrieveResponse>' % slots


def _lines(parts):
    return b"".join(part + b"\n" for part in parts)


def _array(parts):
    return b"[\n" + b",\n".join(parts) + b"\n]\n"


# Each carrier writes one record, and joins the written records into a file.
MARC = {
    "ISO 2709": (writers.iso2709, b"".join),
    "MARCXML": (writers.marcxml, collection),
    "MARCXML, prefixed": (prefixed, lambda parts: collection(parts, b' xmlns:marc="http://www.loc.gov/MARC21/slim"')),
    "MARCXML, no root": (writers.marcxml, _lines),
    "MarcXchange": (
        lambda record: prefixed(record, b"mxc:"),
        lambda parts: collection(parts, b' xmlns:mxc="info:lc/xmlns/marcxchange-v2"'),
    ),
    "MARCXML in OAI-PMH": (writers.marcxml, lambda parts: oai(oai_slot(*slot) for slot in enumerate(parts))),
    "MARCXML in SRU": (writers.marcxml, sru),
    "MARC-in-JSON, lines": (marc_json, _lines),
    "MARC-in-JSON, array": (lambda record: marc_json(record, indent=1, ensure_ascii=False), _array),
    "MARC-in-JSON, sorted keys": (
        lambda record: marc_json(record, sort_keys=True),
        lambda parts: b"[%b]" % b",".join(parts),
    ),
    "MARC-in-JSON, wrapped": (marc_json, lambda parts: b'{"total": 3, "records": %b, "next": null}' % _array(parts)),
    "MARCMaker (.mrk)": (lambda record: writers.mrk(record).encode(), b"".join),
    "Aleph sequential": (aleph, b"".join),
}
PICA = {
    "PICA+ normalized": (writers.pica_normalized, b"".join),
    "PICA+ plain": (writers.pica_plain, b"".join),
    "PICA XML": (pica_xml, collection),
    "ppxml": (ppxml, lambda parts: collection(parts, b' xmlns:p="http://www.oclcpica.org/xmlns/ppxml-1.0"')),
    "PICA JSON, lines": (pica_json, _lines),
    "PICA JSON, array": (pica_json, _array),
}
CARRIERS = MARC | PICA


def people(carrier, count=3):
    return [(person if carrier in MARC else pica_person)(number) for number in range(1, count + 1)]


def written(carrier, records):
    write, join = CARRIERS[carrier]
    return join([write(record) for record in records])


def items(data, encoding=None):
    return [item for chunk in chunks_of(io.BytesIO(data), "input", encoding) for item in parse(chunk)]


def reads(data, encoding=None):
    return [item for item in items(data, encoding) if isinstance(item, Read)]


def fields_of(found):
    """The fields of records, or of the items that hold records."""
    records = (item.record if isinstance(item, Read) else item for item in found)
    return [record.fields for record in records if isinstance(record, SourceRecord)]

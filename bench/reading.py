"""Whether reading stays flat in memory and linear in time at ten times the size, and how it compares with pymarc.

    python bench/reading.py [--records 5000]

Each figure comes from a process of its own. The records are LC's, and the GND's in PICA+, from ../shared/data/native.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import cycle, islice
from pathlib import Path
from typing import Any

import pymarc
from onomast.loader.formats import Read, chunks, parse
from onomast.ontology.source_record import SourceRecord

ROOT = Path(__file__).resolve().parents[1]
NATIVE = ROOT.parent / "shared/data/native"
CARRIERS = ("ISO 2709", "MARCXML", "MARC-in-JSON, lines", "MARCMaker (.mrk)", "PICA+ normalized", "PICA+ plain", "CSV")
DISTRIBUTED = ROOT.parent / "shared/data/distributed"
# A real record, its number, and where the part that is repeated under new numbers begins and ends.
SAMPLES = {
    "GND, Turtle": ("gnd-turtle/118624822.ttl", b"118624822", b"<https://d-nb.info/gnd/118624822>", b""),
    "GND, RDF/XML": ("gnd-rdfxml/100002617.rdf", b"100002617", b"<rdf:Description", b"</rdf:RDF>"),
    "LC, N-Triples": ("lc-madsrdf-nt/n78095637.nt", b"78095637", b"", b""),
    "LC, JSON-LD lines": ("lc-skos-jsonld-lines/n83217500.ndjson", b"83217500", b"", b""),
    "Wikidata": ("wikidata-json/hegel.ndjson", b"9235", b"", b""),
    "VIAF clusters": ("viaf-cluster-lines/27066713.txt", b"27066713", b"", b""),
    "VIAF links": (
        "viaf-links/links.txt",
        b"10001407",
        b"http://viaf.org/viaf/10001407",
        b"http://viaf.org/viaf/1000144",
    ),
    "EAC-CPF": ("eac-cpf/berlin_bach.xml", b"2539", b"<eac-cpf", b""),
    "TEI": ("tei-listperson/schnitzler-listperson.xml", b"64926", b"<person ", b'<person xml:id="pmb12438'),
    "MADS XML": ("mads-xml/author.2.1.mads.xml", b"author.2.1", b"<mads:mads", b""),
}
MOST_MEMORY, MOST_TIME = 1.3, 13.0


def count_ours(path: Path) -> int:
    return sum(isinstance(item, Read) for chunk in chunks(path) for item in parse(chunk))


def count_pymarc(path: Path) -> int:
    with path.open("rb") as file:
        return sum(record is not None for record in pymarc.MARCReader(file))


READERS: dict[str, Callable[[Path], int]] = {"onomast": count_ours, "pymarc": count_pymarc}


def measure_here(reader: str, path: Path) -> None:
    start = time.process_time()
    count = READERS[reader](path)
    # Unlike getrusage, this does not start from the parent's peak.
    peak = Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]
    print(json.dumps([count, time.process_time() - start, int(peak) / 1024]))


def measured(reader: str, path: Path, expected: int) -> tuple[float, float]:
    """Processor seconds and peak megabytes."""
    count, seconds, megabytes = json.loads(subprocess.check_output([sys.executable, __file__, "--one", reader, path]))
    if count != expected:
        sys.exit(f"{reader} read {count} of {expected} records.")
    return seconds, megabytes


def file_of(carrier: str, count: int) -> bytes:
    if carrier == "CSV":
        return b"id,name,dates\n" + "".join(f'{row},"Müller, J.",1901-1977\n' for row in range(count)).encode()
    sys.path.insert(0, str(ROOT / "tests"))
    write: Any
    join: Any
    write, join = __import__("formats.carriers").carriers.CARRIERS[carrier]
    return join(list(islice(cycle([write(record) for record in real_records(carrier)]), count)))


def repeated(sample: str, size: int) -> tuple[bytes, int]:
    """A file of about `size` bytes, and how many records it has."""
    name, number, first, last = SAMPLES[sample]
    data = (DISTRIBUTED / name).read_bytes()
    start, end = data.index(first), data.index(last) if last else len(data)
    tail = data[data.rindex(b"</person>") + 9 :] if sample == "TEI" else data[end:]
    head, tail = (b"", b"") if sample == "VIAF links" else (data[:start], tail)  # its other lines are other records
    count = size // (end - start)
    record = re.sub(rb'(_:|nodeID=")', rb"\1b%b" % number, data[start:end]).rstrip() + b"\n"
    copies = (record.replace(number, b"%d" % (10_000_000 + copy)) for copy in range(count))
    return b"".join((head, *copies, tail)), count


def real_records(carrier: str) -> list[SourceRecord]:
    path = NATIVE / ("gnd-authorities.pica.gz" if carrier.startswith("PICA") else "lc-authorities.mrc.gz")
    return list(
        islice((item.record for chunk in chunks(path) for item in parse(chunk) if isinstance(item, Read)), 1000)
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--records", type=int, default=5000, help="in the smaller file")
    parser.add_argument("--distributed", type=int, metavar="MB", help="RDF, Wikidata and the like, at this size")
    parser.add_argument("--one", nargs=2, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.one:
        measure_here(options.one[0], Path(options.one[1]))
        return 0
    if not NATIVE.exists():
        print("Skipped: needs ../shared/data/native.")
        return 0
    print(f"{'Container':<22}{'records/s':>10}{'peak MB':>9}{'time x':>8}{'memory x':>10}")
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "records"
        for carrier in SAMPLES if options.distributed else CARRIERS:
            # Rows are so short that it takes more of them to fill the reader's buffers.
            count = options.records * (4 if carrier == "CSV" else 1)
            runs: list[tuple[float, float]] = []
            size = 0
            for times in (1, 10):
                if options.distributed:
                    data, size = repeated(carrier, times * options.distributed << 20)
                else:
                    data, size = file_of(carrier, times * count), times * count
                path.write_bytes(data)
                runs.append(measured("onomast", path, size))
            (short, small), (long, large) = runs
            print(f"{carrier:<22}{size / long:>10,.0f}{large:>9.0f}{long / short:>8.1f}{large / small:>10.2f}")
            missed |= long / short > MOST_TIME or large / small > MOST_MEMORY
            if carrier == "ISO 2709":
                print(f"{'  the same by pymarc':<22}{10 * count / measured('pymarc', path, 10 * count)[0]:>10,.0f}")
    print(f"Target: at most {MOST_TIME:g} times the time and {MOST_MEMORY:g} times the memory.", "MISSED" * missed)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())

"""Feed the readers damaged files, and stop at the first crash, hang or miscount.

    python bench/fuzz.py [--minutes 10] [--seed 0]

The seeds are records written in every container, and, if they are there, the starts of the files in
../shared/data/forms and the small ones in ../shared/data/distributed.
"""

import argparse
import bz2
import gzip
import io
import logging
import lzma
import random
import signal
import sys
import tarfile
import tempfile
import time
import traceback
import zipfile
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import Any

from onomast import writers
from onomast.loader.dialects import dialect_of, extract, kind_of
from onomast.loader.formats import Chunk, Notice, Read, Rejected, chunks_of, parse
from onomast.loader.formats.tabular.tables import read_table
from onomast.ontology.errors import UnreadableInputError, UnusableRecordError
from onomast.ontology.value import to_json

ROOT = Path(__file__).resolve().parents[1]
DISTRIBUTED = ROOT.parent / "shared/data/distributed"
HANG_SECONDS = 5
TOKENS = (
    *(bytes([byte]) for byte in b'\x00\x1a\x1b\x1d\x1e\x1f\r\n\t "$&,:;<=>[\\]{|}09\x88\x98\xc3\xe2\xff'),
    *b"$$ \r\n\r\n \xef\xbb\xbf \x1b$1 \x1b(N \x1b)!E \xed\xa0\x80 \xc3\x83\xc2 99999 00000 003@ =LDR".split(b" "),
    *b"<record> </record> <record/> <!-- --> <![CDATA[ ]]> &#0; &#xD800; &#x110000; &x; &lt;record&gt; <a:b".split(),
    *b'''""" @prefix _:b ^^ @en "@context": "@graph":[ "@id": <person> </person> </rdf:RDF> rdf:about="" -0'''.split(),
    *rb'{"leader": "fields":[ [["003@" null true \ud800 \u0000 {esc} {acute} {U+D800} {FF} "" <?pi?>'.split(),
)
TABLE = 'Personen\n\nid;name;dates;titles\n1;"Müller, J.";1901-1977;"Eins\nZwei"\n2;Doe, Jane;;"A ""B"""\n'


def seeds(only_distributed: bool) -> list[bytes]:
    sys.path.insert(0, str(ROOT / "tests"))
    carriers: Any = __import__("formats.carriers").carriers
    found: list[bytes] = [carriers.written(name, carriers.people(name)) for name in carriers.CARRIERS]
    found += [TABLE.encode(), TABLE.replace(";", "\t").encode("cp1252"), TABLE.encode("utf-16")]
    distributed: Any = __import__("formats.distributed").distributed
    found = [] if only_distributed else found
    found += [distributed.written(name) for name in distributed.FORMATS]
    found.append(distributed.LINKS.encode())
    found += [path.read_bytes() for path in sorted(DISTRIBUTED.glob("*/*")) if path.stat().st_size < 13_000]
    for path in () if only_distributed else sorted((ROOT.parent / "shared/data/forms").glob("*/*")):
        data = path.read_bytes()
        found.append((gzip.decompress(data) if path.suffix == ".gz" else data)[:6000])
    return found


def mutated(data: bytes, others: list[bytes], dice: random.Random) -> bytes:
    for _ in range(dice.choice((1, 1, 2, 4, 12))):
        at = dice.randrange(len(data) + 1)
        end = at + dice.choice((0, 0, 1, 1, 3, 20, 400))
        other = dice.choice(others)
        start = dice.randrange(len(other))
        token = dice.choice(TOKENS)
        patches = (b"", token, token, dice.randbytes(dice.randint(1, 4)), other[start : start + 80], data[at:end] * 3)
        patch = token * dice.choice((40, 4000)) if dice.random() < 0.03 else dice.choice(patches)
        data = data[:at] if dice.random() < 0.04 else data[:at] + patch + data[end:]
    return data


def packed(data: bytes, dice: random.Random) -> bytes:
    method = dice.randrange(6)
    if method < 3:
        return (gzip.compress(data, mtime=0), bz2.compress(data, 1), lzma.compress(data, preset=0))[method]
    if method == 3:
        return data.decode(errors="replace").encode(dice.choice(("utf-16", "utf-16-be", "utf-32")))
    buffer = io.BytesIO()
    if method == 4:
        with zipfile.ZipFile(buffer, "w") as archive:
            archive.writestr(zipfile.ZipInfo("a"), data, dice.choice((0, 8, 12, 14)))
    else:
        with tarfile.open(fileobj=buffer, mode="w") as tape:
            entry = tarfile.TarInfo("a")
            entry.size = len(data)
            tape.addfile(entry, io.BytesIO(data))
    return buffer.getvalue()


def _is_made(chunk: Chunk, rejected: Rejected) -> bool:
    """A record from RDF and a row of a workbook have no bytes of their own in the file."""
    return chunk.container.endswith("workbook") or rejected.raw.startswith(b'{"syntax":"rdf"')


def check(data: bytes, encoding: str | None, plain: bool, counts: Counter[str]) -> None:
    positions: dict[str, int] = {}
    for chunk in chunks_of(io.BytesIO(data), "input", encoding):
        for item in parse(chunk):
            counts[type(item).__name__] += 1
            to_json(item)
            if isinstance(item, Notice):
                continue
            assert item.position == positions.get(chunk.name, 0) + 1, "a record was not counted"
            positions[chunk.name] = item.position
            if (
                isinstance(item, Rejected)
                and plain
                and not chunk.wide
                and b"&lt;" not in data
                and not _is_made(chunk, item)
            ):
                assert item.raw in data, "the rejected bytes are not the file's"
            if isinstance(item, Read):
                assert dialect_of(item.record) and kind_of(item.record)
                with suppress(UnusableRecordError):
                    to_json(extract(item.record, "FUZZ"))
                for write in (writers.iso2709, writers.marcxml, writers.mrk, writers.pica_normalized):
                    with suppress(UnusableRecordError):
                        write(item.record)


def hung(*_: object) -> None:
    raise AssertionError(f"one input took over {HANG_SECONDS} s")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--minutes", type=float, default=10, help="of processor time")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--distributed", action="store_true", help="only RDF, Wikidata, VIAF, EAC-CPF, TEI and MADS")
    options = parser.parse_args()
    logging.disable()
    signal.signal(signal.SIGVTALRM, hung)
    dice, corpus, counts = random.Random(options.seed), seeds(options.distributed), Counter[str]()
    stopped: list[bool] = []
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, lambda *_: stopped.append(True))
    while not stopped and time.process_time() < 60 * options.minutes:
        data = mutated(dice.choice(corpus), corpus, dice)
        if not (plain := dice.random() > 0.1):
            data = mutated(packed(data, dice), corpus, dice) if dice.random() < 0.7 else packed(data, dice)
        encoding = dice.choice(("marc-8", "iso-5426", "utf-8", "utf-16", "cp932")) if dice.random() < 0.1 else None
        counts["inputs"] += 1
        signal.setitimer(signal.ITIMER_VIRTUAL, HANG_SECONDS)
        try:
            with suppress(UnreadableInputError):
                check(data, encoding, plain, counts)
            if b"name" in data[:200] or dice.random() < 0.02:
                with tempfile.NamedTemporaryFile() as file, suppress(UnreadableInputError):
                    Path(file.name).write_bytes(data)
                    to_json(list(read_table(Path(file.name), ("id", "name"), encoding)))
        except Exception:
            with tempfile.NamedTemporaryFile(prefix="onomast-fuzz-", delete=False) as file:
                file.write(data)
            traceback.print_exc()
            print(f"Input {counts['inputs']} (encoding {encoding}) failed. It is in {file.name}.", file=sys.stderr)
            return 1
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    print(f"No crash, hang or miscount in {time.process_time() / 60:.1f} minutes of processor time: {dict(counts)}")
    return 0


if __name__ == "__main__":
    sys.exit(main())

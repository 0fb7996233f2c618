"""Make input shaped like ../shared/bench/catalogues, at any scale.

    python bench/generate.py FOLDER [--scale 10] [--seed 1]

Scale 1 is 117,688 authorities and 132,973 titles. Each unit of scale takes from the real set the shape of its records
and who wrote what with whom. Names, title words, publishers, series, subjects and classes are dealt anew each time
(see vocabulary.py), so namesakes and hubs grow while rare values keep coming. Numbers and ISBNs are new, and the most
prolific authors write on in every unit. FOLDER gets the four files, gold.tsv for score.py, and in changes/ a later
delivery of 1,000 changed, new and deleted records.
"""

import argparse
import gc
import gzip
import math
import re
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from functools import cache
from pathlib import Path
from random import Random

from anyascii import anyascii
from vocabulary import Vocabulary

REAL = Path(__file__).resolve().parents[2] / "shared/bench/catalogues"
SOURCES, KINDS = ("A", "B"), ("authorities", "titles")
# Subfields whose value is dealt whole.
WHOLE = ("082a", "264a", "264b", "490a", "650a")
PROLIFIC = 20
CHANGED, NEW, DELETED = 500, 350, 150

Field = tuple[str, str]
Record = tuple[str, list[Field]]

_WORD = re.compile(r"([^\W\d_]{2,})")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "Ä": "Ae", "Ö": "Oe", "Ü": "Ue"})
# Coprime to ten, so multiplying by it scatters numbers and never makes two alike.
_SCATTER = 618_033_988_749
_DIGITS = [f"{number:05}" for number in range(100_000)]


def read(path: Path) -> Iterator[Record]:
    seen: dict[Field, Field] = {}
    for raw in gzip.decompress(path.read_bytes()).decode().split("\x1d")[:-1]:
        head, *contents, _ = raw.split("\x1e")
        fields = [(head[24 + 12 * place : 27 + 12 * place], content) for place, content in enumerate(contents)]
        yield head[:24], [seen.setdefault(field, field) for field in fields]


def iso2709(leader: str, fields: Iterable[Field]) -> bytes:
    directory, contents, end = [], [], 0
    for tag, content in fields:
        data = content.encode() + b"\x1e"
        directory.append(tag + _DIGITS[len(data)][1:] + _DIGITS[end])
        contents.append(data)
        end += len(data)
    base = 25 + 12 * len(directory)
    head = f"{base + end + 1:05}{leader[5:12]}{base:05}{leader[17:]}{''.join(directory)}\x1e"
    return b"".join((head.encode(), *contents, b"\x1d"))


def plain(name: str) -> str:
    return name if name.isascii() else anyascii(name.translate(_UMLAUTS))


def cited(fields: list[Field]) -> list[str]:
    return [content.rpartition(")")[2] for _, content in fields if "\x1f0(" in content]


class Template:
    """The real set, and the vocabularies in it."""

    def __init__(self) -> None:
        self.files = {(s, kind): list(read(REAL / f"{s}-{kind}.mrc.gz")) for s in SOURCES for kind in KINDS}
        self.gold = [line.split("\t") for line in (REAL / "gold.tsv").read_text("utf-8").splitlines()[1:]]
        self.places: dict[str, int] = {}
        self.isbns: dict[str, int] = {}
        counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
        names: set[str] = set()
        written: Counter[str] = Counter()
        fields = Counter(field for records in self.files.values() for _, some in records for field in some)
        for (tag, content), count in fields.items():
            if tag == "001":
                self.places[content] = len(self.places)
            for part in content.split("\x1f")[1:]:
                code, value = tag + part[0], part[1:]
                if code in WHOLE:
                    counts[code][value] += count
                elif tag == "245":
                    counts["word"].update(_WORD.findall(value.lower()) * count)
                elif code in ("100a", "700a"):
                    names.add(value)
                elif part[0] == "0":
                    written[value.rpartition(")")[2]] += count
        parts = [name.partition(", ")[::2] for name in sorted(names)]
        # Müller and Mueller are dealt as one, so that the two sides go on differing as they really do.
        words = [word for surname, forenames in parts for word in (surname, *_WORD.findall(forenames))]
        self.spelled = {plain(word): word for word in words if not word.isascii()}
        for surname, forenames in parts:
            counts["surname"][self.fullest(surname)] += 1
            counts["forename"].update(map(self.fullest, _WORD.findall(forenames)))
        self.vocabularies = {code: Vocabulary(counts[code], fixed=10) for code in WHOLE} | {
            "word": Vocabulary(counts["word"], fixed=100),
            "surname": Vocabulary(counts["surname"], sort=lambda name: (name.isascii(), " " in name, "-" in name)),
            "forename": Vocabulary(counts["forename"], sort=lambda name: (name.isascii(), name[0])),
        }
        titles: Counter[str] = Counter()
        for person, _, record, _ in self.gold:
            titles[person] += written[record]
        self.prolific = {record for person, _, record, _ in self.gold if titles[person] >= PROLIFIC}

    def fullest(self, name: str) -> str:
        return self.spelled.get(plain(name), name)

    def part(self, share: float) -> dict[tuple[str, str], list[Record]]:
        """About this share of the titles, chosen by author so that both sides keep the same, with their authorities."""
        if share >= 1:
            return self.files

        def chosen(fields: list[Field]) -> bool:
            first = next((content for tag, content in fields if tag in ("100", "700")), fields[0][1])
            return zlib.crc32(plain(first.partition(",")[0]).encode()) < share * 2**32

        files = {(s, "titles"): [each for each in self.files[s, "titles"] if chosen(each[1])] for s in SOURCES}
        numbers = {number for records in files.values() for _, fields in records for number in cited(fields)}
        for source in SOURCES:
            records = self.files[source, "authorities"]
            files[source, "authorities"] = [each for each in records if each[1][0][1] in numbers]
        return files


class Unit:
    """One unit of scale: the real set's records with other values."""

    def __init__(self, template: Template, index: int, random: Random, lasting: dict[str, str]) -> None:
        """`lasting` holds the prolific authors' names, which all units share."""
        self._template, self._index, self._lasting = template, index, lasting
        self._dealt = {kind: vocabulary.deal(random) for kind, vocabulary in template.vocabularies.items()}
        self._made: dict[Field, Field] = {}
        self._heading, self._word, self.number = cache(self._heading), cache(self._word), cache(self.number)

    def number(self, real: str) -> str:
        places = self._template.places
        index = 0 if real in self._template.prolific else self._index
        return f"{(1 + index * len(places) + places[real]) * _SCATTER % 10**12:012}"

    def records(self, real: list[Record]) -> Iterator[Record]:
        made = self._made
        for leader, fields in real:
            number = fields[0][1]
            if number not in self._template.prolific:
                yield leader, [made.get(field) or self._field(field) for field in fields]
            elif not self._index:
                yield leader, [self._field(field, number) for field in fields]

    def _field(self, field: Field, author: str = "") -> Field:
        tag, content = field
        if tag == "001":
            return tag, self.number(content)
        parts = content.split("\x1f")
        if "\x1f0(" in content:
            author = content.rpartition(")")[2]
        for place, part in enumerate(parts):
            if place and part[0] not in "24c":
                parts[place] = part[0] + self._value(tag + part[0], part[1:], author)
        made = tag, "\x1f".join(parts)
        if not author:
            self._made[field] = made
        return made

    def _value(self, code: str, value: str, author: str) -> str:
        if code in WHOLE:
            return self._dealt[code][value]
        if code in ("245a", "245b"):
            pieces = _WORD.split(value)
            pieces[1::2] = map(self._word, pieces[1::2])
            return "".join(pieces)
        if code in ("100a", "700a"):
            name = self._heading(value)
            return self._lasting.setdefault(author, name) if author in self._template.prolific else name
        if code[3] == "0":
            return value.removesuffix(author) + self.number(author)
        if code == "020a":
            return self._isbn(value)
        return f"{value}.{self._index}" if code == "024a" else value

    def _word(self, real: str) -> str:
        word = self._dealt["word"].get(real.lower(), real)
        return word.capitalize() if real[0].isupper() else word

    def _heading(self, real: str) -> str:
        surname, comma, forenames = real.partition(", ")
        forenames = _WORD.sub(lambda word: self._name("forename", word[0]), forenames)
        return self._name("surname", surname) + comma + forenames

    def _name(self, kind: str, name: str) -> str:
        fullest = self._template.fullest(name)
        return self._dealt[kind][fullest] if name == fullest else plain(self._dealt[kind][fullest])

    def _isbn(self, real: str) -> str:
        """The ten-digit and the thirteen-digit form of one number remain so."""
        isbns = self._template.isbns
        place = isbns.setdefault(real[-10:-1], len(isbns))
        digits = f"{(self._index * 200_003 + place) * _SCATTER % 10**9:09}"
        if len(real) == 10:
            return digits + "0123456789X"[sum(n * int(digit) for n, digit in enumerate(digits, 1)) % 11]
        digits = "978" + digits
        codes = digits.encode()
        return digits + str((24 * ord("0") - sum(codes[::2]) - 3 * sum(codes[1::2])) % 10)


def revised(record: Record, random: Random) -> Record:
    """An authority gains a year of birth, and a title another wording and a subject."""
    leader, fields = record
    if leader[6] == "z":
        dates = f"\x1fd{random.randrange(1930, 1980)}-"
        return leader, [(tag, content + dates if tag == "100" else content) for tag, content in fields]
    fields = [(tag, content + " heute" if tag == "245" else content) for tag, content in fields]
    return leader, sorted([*fields, ("650", " 7\x1faGeschichte\x1f2gnd")], key=lambda field: field[0])


def write_changes(folder: Path, old: list[Record], new: list[Record], random: Random) -> None:
    old = random.sample(old, min(len(old), CHANGED + DELETED))
    changes = [revised(record, random) for record in old[DELETED:]] + new
    changes += [(f"{leader[:5]}d{leader[6:]}", fields) for leader, fields in old[:DELETED]]
    folder.mkdir(exist_ok=True)
    for source in SOURCES:
        own = (iso2709(leader, fields) for leader, fields in changes if ("003", source) in fields)
        (folder / f"{source}-changes.mrc").write_bytes(b"".join(own))


def newcomers(template: Template, unit: Unit) -> list[Record]:
    """New titles from both sides, each after the new authorities that it cites."""
    files = {key: list(unit.records(records)) for key, records in template.part(0.005).items()}
    authorities = {record[1][0][1]: record for source in SOURCES for record in files[source, "authorities"]}
    records: list[Record] = []
    for titles in zip(*(files[source, "titles"] for source in SOURCES), strict=False):
        for title in titles:
            records += [*(authorities.pop(number) for number in cited(title[1]) if number in authorities), title]
    return records[:NEW]


def generate(folder: Path, scale: float, seed: int = 1) -> Counter[str]:
    """Write the files, and count the records of each kind."""
    template, random, lasting = Template(), Random(seed), dict[str, str]()
    gc.freeze()
    totals, sample = Counter[str](), list[Record]()
    folder.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        files = {
            key: stack.enter_context(gzip.GzipFile(folder / f"{key[0]}-{key[1]}.mrc.gz", "wb", 2, mtime=0))
            for key in template.files
        }
        labels = ["person\tsource\trecord\tcase\n"]
        for index in range(math.ceil(scale)):
            unit, numbers = Unit(template, index, random, lasting), set[str]()
            for (source, kind), real in template.part(scale - index).items():
                records = list(unit.records(real))
                files[source, kind].write(b"".join(iso2709(*record) for record in records))
                totals[kind] += len(records)
                numbers.update(fields[0][1] for _, fields in records)
                sample += random.sample(records, min(len(records), CHANGED + DELETED))
            for person, source, record, case in template.gold:
                if (number := unit.number(record)) in numbers:
                    labels.append(f"{index}-{person}\t{source}\t{number}\t{case}\n")
            del unit
            gc.collect(0)
    write_changes(
        folder / "changes", sample, newcomers(template, Unit(template, math.ceil(scale), random, lasting)), random
    )
    # Written last: a folder that has it is complete.
    (folder / "gold.tsv").write_text("".join(labels), "utf-8")
    return totals


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--scale", type=float, default=10)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    if args.scale <= 0:
        parser.error("--scale must be above 0")
    gc.disable()
    totals = generate(args.folder, args.scale, args.seed)
    print(f"{args.folder}: {totals['authorities']:,} authorities and {totals['titles']:,} titles")


if __name__ == "__main__":
    main()

"""Persons and books for the tests of pseudonyms, each written as MARC 21 or as PICA+."""

import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from onomast.linker.pseudonyms.steps import move_titles
from onomast.linker.titles.results import all_title_links
from onomast.loader.ingest.steps import load

SYNTAXES = {"MARC": "marc", "PICA": "pica"}  # each is loaded as a source of that name


def _pica_name(name):
    surname, _, forenames = name.partition(", ")
    return f"$d{forenames}$a{surname}" if forenames else f"$P{surname}"


def _marc_name(name):
    return f"{'1' if ',' in name else '0'}\\$a{name}"


def _mrk(leader, lines):
    return "".join(f"={line}\n" for line in (f"LDR  {leader}", *lines)) + "\n"


@dataclass
class Person:
    """A variant is a name, or a name and the GND's code. A related record is its number, name and code."""

    number: str
    name: str
    dates: str = ""
    variants: tuple = ()
    related: tuple = ()
    occupation: str = ""

    def _variants(self):
        return [(each, "") if isinstance(each, str) else (each[0], f"$4{each[1]}") for each in self.variants]

    def marc(self):
        lines = [f"001  {self.number}", f"100  {_marc_name(self.name)}" + f"$d{self.dates}" * bool(self.dates)]
        lines += [f"374  \\\\$a{self.occupation}"] * bool(self.occupation)
        lines += [f"400  {_marc_name(name)}{code}" for name, code in self._variants()]
        for number, name, code in self.related:
            lines.append(f"500  {_marc_name(name)}" + f"$0{number}" * bool(number) + f"$4{code}" * bool(code))
        return _mrk("00000nz  a2200000n  4500", lines)

    def pica(self):
        lines = ["002@ $0Tp1", f"003@ $0{self.number}"]
        lines += [f"028@ {_pica_name(name)}{code}" for name, code in self._variants()]
        lines.append(f"028A {_pica_name(self.name)}")
        for number, name, code in self.related:
            lines.append("028R " + f"$9{number}" * bool(number) + _pica_name(name) + f"$4{code}" * bool(code))
        lines += [f"041R $a{self.occupation}$4berc"] * bool(self.occupation)
        if self.dates:
            born, _, died = self.dates.partition("-")
            lines.append(f"060R $a{born}" + f"$b{died}" * bool(died) + "$4datl")
        return "\n".join(lines) + "\n\n"


def identities(real, *pseudonyms):
    """The records after a split: the real name traces each pseudonym, which traces it in turn."""
    real.related += tuple((each.number, each.name, "pseu") for each in pseudonyms)
    for each in pseudonyms:
        each.related += ((real.number, real.name, "nawi"),)
    return [real, *pseudonyms]


@dataclass
class Book:
    """`author` is the main entry. Each of `added` is a person and a relator code."""

    number: str
    author: Person | None
    title: str
    statement: str = ""
    year: int | None = None
    language: str = ""
    subtitle: str = ""
    work: str = ""
    ddc: str = ""
    added: list = field(default_factory=list)
    set_title: str = ""
    set_statement: str = ""
    set_number: str = ""

    def marc(self):
        lines = [f"001  {self.number}", *[f"041  \\\\$a{self.language}"] * bool(self.language)]
        lines += [f"082  04$a{self.ddc}"] * bool(self.ddc)
        if self.author:
            lines.append(f"100  {_marc_name(self.author.name)}$0{self.author.number}")
        lines += [f"240  10$a{self.work}"] * bool(self.work)
        rest = f"$b{self.subtitle}" * bool(self.subtitle) + f"$c{self.statement}" * bool(self.statement)
        lines += [f"245  10$a{self.title}{rest}", *[f"264  \\1$c{self.year}"] * bool(self.year)]
        if self.set_title:
            lines.append(f"490  1\\$a{self.set_title}" + f" / {self.set_statement}" * bool(self.set_statement) + "$v1")
        lines += [
            f"700  {_marc_name(each.name)}$0{each.number}" + f"$4{role}" * bool(role) for each, role in self.added
        ]
        lines += [f"773  08$w{self.set_number}"] * bool(self.set_number)
        return _mrk("00000nam a2200000 c 4500", lines)

    def pica(self):
        lines = ["002@ $0Aau", f"003@ $0{self.number}", *[f"010@ $a{self.language}"] * bool(self.language)]
        lines += [f"011@ $a{self.year}"] * bool(self.year)
        rest = f"$d{self.subtitle}" * bool(self.subtitle) + f"$h{self.statement}" * bool(self.statement)
        lines += [f"021A $a{self.title}{rest}", *[f"022A $a{self.work}"] * bool(self.work)]
        if self.author:
            lines.append(f"028A $9{self.author.number}$8{self.author.name}")
        lines += [f"028C $9{each.number}$8{each.name}" + f"$4{role}" * bool(role) for each, role in self.added]
        if self.set_title:
            lines.append(f"036C $a{self.set_title}" + f"$h{self.set_statement}" * bool(self.set_statement) + "$l1")
        lines += [f"036D $9{self.set_number}"] * bool(self.set_number) + [f"045F $a{self.ddc}"] * bool(self.ddc)
        return "\n".join(lines) + "\n\n"


def load_cases(store, *records, source="MARC"):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "records"
        path.write_text("".join(getattr(each, SYNTAXES[source])() for each in records), encoding="utf-8")
        return load(store, source, [path])


def results(store):
    """The links of each title record."""
    with store.reading() as graph:
        return {record.key: links for record, links in all_title_links(store, graph)}


def judged(store):
    move_titles(store)
    return results(store)


def outcome(link):
    """The status, and the number of the record that the title moves to or that is suggested."""
    key = link.authority or "".join(each.authority for each in link.candidates[:1])
    return link.status.value, key.partition(":")[2]

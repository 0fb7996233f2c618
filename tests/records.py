"""Small MARC records for tests, written as .mrk."""

import tempfile
from pathlib import Path

from onomast.cypher.stored.clusters import all_clusters
from onomast.loader.ingest.steps import load


def person(number, name, *fields, dates="", changed="", status="n"):
    """Further fields are .mrk lines without the equals sign: `670  \\\\$aHis Title, 1982`."""
    heading = [f"100  1\\$a{name}" + (f"$d{dates}" if dates else "")] if name else []
    return _record(f"00000{status}z  a2200000n  4500", number, changed, [*heading, *fields])


def title(number, text, *names, fields=(), changed="", status="n"):
    """A name is `Surname, Forenames`, with `$0(CODE)id` after it to link it."""
    people = [f"{'700' if place else '100'}  1\\$a{name}" for place, name in enumerate(names)]
    return _record(f"00000{status}am a2200000 c 4500", number, changed, [*people, f"245  10$a{text}", *fields])


def _record(leader, number, changed, fields):
    lines = [f"LDR  {leader}", f"001  {number}", *([f"005  {changed}000000.0"] if changed else []), *fields]
    return "".join(f"={line}\n" for line in lines) + "\n"


def load_records(store, source, *records, **options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "records.mrk"
        path.write_text("".join(records), encoding="utf-8")
        return load(store, source, [path], **options)


def members(store):
    """The keys in each live cluster, by id."""
    with store.reading() as graph:
        return {cluster.id: cluster.keys for cluster in all_clusters(graph) if cluster.members}

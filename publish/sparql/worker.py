"""Answers queries in a process of its own: pyoxigraph can neither cancel a query nor limit its memory.

It is run as a script, and imports nothing of the package. A job is one line of JSON on standard input. The answer is
a line of JSON with `status`, `type` and `length`, and then so many bytes.
"""

import io
import json
import os
import re
import secrets
import signal
import sys
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from pyoxigraph import (
    NamedNode,
    QueryBoolean,
    QueryResultsFormat,
    QueryTriples,
    RdfFormat,
    Store,
    Triple,
    parse_query_results,
    serialize,
)

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

Job = dict[str, Any]


def _any_spelling(letter: str) -> str:
    return rf"(?:{letter}|\\u(?:0000)?00(?:{ord(letter):x}|{ord(letter.upper()):x}))"


_SERVICE = re.compile("".join(map(_any_spelling, "service")), re.IGNORECASE)
_UPDATE = re.compile(r"\b(insert|delete|load|clear|drop|create|copy|move|add)\b", re.IGNORECASE)


class RefusalError(Exception):
    def __init__(self, status: int, message: str) -> None:
        super().__init__(message)
        self.status = status


def check_no_service(query: str, base: str) -> None:
    """pyoxigraph would send a SERVICE clause to any address, and no scanner of ours would split words as it does.

    So its own parser decides. Every `service`, however it is written, becomes a word that the client cannot foresee.
    In a name, string, IRI or comment that leaves the query well-formed; in the keyword it cannot.
    """
    if not _SERVICE.search(query):
        return
    words: dict[str, str] = {}

    def disguise(found: re.Match[str]) -> str:
        return words.setdefault(found[0], "".join(secrets.choice("jkqwxz") for _ in range(24)))

    try:
        Store().query(_SERVICE.sub(disguise, query), base_iri=base)
    except SyntaxError:
        raise RefusalError(
            400, "The query uses SERVICE, which this endpoint refuses, or it is not a well-formed SPARQL 1.1 query."
        ) from None


class _Limited(io.BytesIO):
    def __init__(self, job: Job, *, count_lines: bool = False) -> None:
        super().__init__()
        self._job = job
        self._count_lines = count_lines
        self._rows = -1  # the first line is the header

    def write(self, buffer: "ReadableBuffer", /) -> int:
        if self._count_lines:
            self._rows += bytes(buffer).count(b"\n")
        if self._rows > self._job["rows"] or self.tell() > self._job["result_mb"] << 20:
            raise _too_much(self._job)
        return super().write(buffer)


def _too_much(job: Job) -> RefusalError:
    limits = f"{job['rows']:,} rows or {job['result_mb']} MB"
    return RefusalError(400, f"The result has more than {limits}. Add a LIMIT, or use the dumps at /viaf/data/.")


def _wanted(job: Job, kind: str) -> tuple[str, str]:
    """The media type to answer with, and its usual name."""
    if not job[kind]:
        raise RefusalError(406, job[f"{kind}_offer"])
    return job[kind][0], job[kind][1]


def answer(store: Store, job: Job) -> tuple[str, bytes]:
    check_no_service(job["query"], job["base"])
    dataset: Job = {}
    if job["default_graphs"] or job["named_graphs"]:
        dataset["default_graph"] = [NamedNode(uri) for uri in job["default_graphs"]]
        dataset["named_graphs"] = [NamedNode(uri) for uri in job["named_graphs"]]
    results = store.query(job["query"], base_iri=job["base"], prefixes=job["prefixes"], **dataset)
    output = _Limited(job)
    if isinstance(results, QueryTriples):
        media_type, name = _wanted(job, "graph")
        triples = list(islice(cast(Iterable[Triple], results), job["rows"] + 1))
        if len(triples) > job["rows"]:
            raise _too_much(job)
        serialize(triples, output, RdfFormat.from_media_type(name), prefixes=job["prefixes"])
        return media_type, output.getvalue()
    media_type, name = _wanted(job, "table")
    if not isinstance(results, QueryBoolean):
        # Solutions can only be written all at once; in TSV, which loses nothing, they can be counted on the way.
        table = _Limited(job, count_lines=True)
        results.serialize(table, QueryResultsFormat.TSV)
        results = parse_query_results(table.getvalue(), QueryResultsFormat.TSV)
    results.serialize(output, QueryResultsFormat.from_media_type(name))
    return media_type, output.getvalue()


def _outcome(store: Store, job: Job) -> tuple[int, str, bytes]:
    try:
        return 200, *answer(store, job)
    except RefusalError as refusal:
        return refusal.status, "", str(refusal).encode()
    except SyntaxError as error:
        hint = "This endpoint is read-only: it refuses updates and LOAD. " if _UPDATE.search(job["query"]) else ""
        return 400, "", f"{hint}Not a well-formed SPARQL 1.1 query: {error.msg[:400]}".encode(errors="replace")
    except (ValueError, RuntimeError) as error:
        return 400, "", f"The query cannot be answered: {error}".encode(errors="replace")
    except OSError as error:
        if error.errno or str(error).startswith(("IO error", "Corruption")):
            raise
        # Such as a triple that RDF/XML cannot express.
        return 400, "", f"The result cannot be written in this format: {error}".encode(errors="replace")


def _limit_memory(megabytes: int) -> None:
    """On top of what the open store has taken, most of which is the untouched stacks of its threads."""
    if sys.platform != "win32":
        import resource

        taken = 0
        with suppress(OSError):
            taken = int(Path("/proc/self/statm").read_text().split()[5]) * resource.getpagesize()
        with suppress(OSError, ValueError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            allowed = taken + (megabytes << 20)
            resource.setrlimit(resource.RLIMIT_DATA, (allowed, allowed))


def _alarm(seconds: int) -> None:
    """Ends a runaway query even if the server has been killed."""
    if sys.platform != "win32":
        signal.alarm(seconds)


def _send(status: int, media_type: str = "", body: bytes = b"") -> None:
    head = json.dumps({"status": status, "type": media_type, "length": len(body)})
    sys.stdout.buffer.writelines((head.encode(), b"\n", body))
    sys.stdout.buffer.flush()


def main(path: str, megabytes: int) -> None:
    try:
        store = Store.read_only(path)
        _limit_memory(megabytes)
        for line in sys.stdin.buffer:
            job = json.loads(line)
            _alarm(int(job["seconds"]) + 2)
            outcome = _outcome(store, job)
            _alarm(0)
            _send(*outcome)
    except (OSError, RuntimeError) as error:
        _send(503, body=str(error).encode(errors="replace"))
    os._exit(0)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))

"""Writes a generation of the SPARQL store in a process of its own, which gives its memory back when it ends.

It is run as a script, and imports nothing of the package. Standard input has a line of JSON with the persons to take
out, and then the N-Triples to put in. It prints the number of triples taken out.
"""

import json
import sys

from pyoxigraph import DefaultGraph, NamedNode, RdfFormat, Store

_FOCUS = NamedNode("http://xmlns.com/foaf/0.1/focus")


def _remove(store: Store, person: str) -> int:
    """The person, the document with its parts, and the members' concepts."""
    document = f"{person}/"
    concepts = [quad.subject for quad in store.quads_for_pattern(None, _FOCUS, NamedNode(person), DefaultGraph())]
    subjects = [NamedNode(person), NamedNode(document), *concepts]
    count = 0
    while subjects:
        for quad in list(store.quads_for_pattern(subjects.pop(), None, None, DefaultGraph())):
            store.remove(quad)
            count += 1
            if isinstance(quad.object, NamedNode) and quad.object.value.startswith(f"{document}#"):
                subjects.append(quad.object)
    return count


def main(path: str, *, bulk: bool) -> None:
    store = Store(path)
    removed = sum(_remove(store, person) for person in json.loads(sys.stdin.buffer.readline()))
    if bulk:
        store.flush()
        store.bulk_load(sys.stdin.buffer, RdfFormat.N_TRIPLES, lenient=True)
    else:
        store.load(sys.stdin.buffer, RdfFormat.N_TRIPLES, lenient=True)
    store.flush()
    print(removed)


if __name__ == "__main__":
    main(sys.argv[1], bulk=sys.argv[2] == "bulk")

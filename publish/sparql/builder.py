"""Writes a generation of the SPARQL store in a process of its own, which gives its memory back when it ends.

It is run as a script, and imports nothing of the package. Standard input has a line of JSON with the `persons` and
`titles` to take out and the `properties` that lead from a title to a person, and then the N-Triples to put in. It
prints the number of triples taken out.
"""

import json
import sys

from pyoxigraph import DefaultGraph, NamedNode, RdfFormat, Store

_FOCUS = NamedNode("http://xmlns.com/foaf/0.1/focus")


def _remove_matching(
    store: Store, subject: NamedNode | None, predicate: NamedNode | None, value: NamedNode | None
) -> int:
    quads = list(store.quads_for_pattern(subject, predicate, value, DefaultGraph()))
    for quad in quads:
        store.remove(quad)
    return len(quads)


def _remove_person(store: Store, person: str, properties: list[str]) -> int:
    """The person, the document with its parts, the members' concepts, and the titles' references to the person."""
    document = f"{person}/"
    concepts = [quad.subject for quad in store.quads_for_pattern(None, _FOCUS, NamedNode(person), DefaultGraph())]
    subjects = [NamedNode(person), NamedNode(document), *concepts]
    count = sum(_remove_matching(store, None, NamedNode(name), NamedNode(person)) for name in properties)
    while subjects:
        for quad in list(store.quads_for_pattern(subjects.pop(), None, None, DefaultGraph())):
            store.remove(quad)
            count += 1
            if isinstance(quad.object, NamedNode) and quad.object.value.startswith(f"{document}#"):
                subjects.append(quad.object)
    return count


def main(path: str, *, bulk: bool) -> None:
    store = Store(path)
    outdated = json.loads(sys.stdin.buffer.readline())
    removed = sum(_remove_person(store, person, outdated["properties"]) for person in outdated["persons"])
    removed += sum(_remove_matching(store, NamedNode(title), None, None) for title in outdated["titles"])
    if bulk:
        store.flush()
        store.bulk_load(sys.stdin.buffer, RdfFormat.N_TRIPLES, lenient=True)
    else:
        store.load(sys.stdin.buffer, RdfFormat.N_TRIPLES, lenient=True)
    store.flush()
    print(removed)


if __name__ == "__main__":
    main(sys.argv[1], bulk=sys.argv[2] == "bulk")

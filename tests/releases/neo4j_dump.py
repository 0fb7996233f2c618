"""A Neo4j database as JSON: its constraints, indexes, nodes and relationships, with no knowledge of Onomast."""

import os
from collections import defaultdict

import neo4j

_SCHEMA = {
    "CONSTRAINT": "SHOW CONSTRAINTS YIELD name, createStatement",
    "INDEX": "SHOW INDEXES YIELD name, createStatement, owningConstraint, type "
    "WHERE owningConstraint IS NULL AND type <> 'LOOKUP' RETURN name, createStatement",
}


def connect(uri):
    login = os.environ["ONOMAST_NEO4J_USER"], os.environ["ONOMAST_NEO4J_PASSWORD"]
    return neo4j.GraphDatabase.driver(uri, auth=login, notifications_min_severity="OFF")


def dump(uri):
    """A relationship names its ends by their places in the list of nodes."""
    with connect(uri) as driver, driver.session() as session:
        schema = {kind: dict(session.run(query).values()) for kind, query in _SCHEMA.items()}
        nodes = session.run("MATCH (n) RETURN elementId(n), labels(n), properties(n)").values()
        edges = session.run("MATCH (a)-[e]->(b) RETURN type(e), elementId(a), elementId(b), properties(e)").values()
    places = {node[0]: place for place, node in enumerate(nodes)}
    return {
        "schema": schema,
        "nodes": [node[1:] for node in nodes],
        "relationships": [[kind, places[start], places[end], values] for kind, start, end, values in edges],
    }


def put_back(uri, dumped):
    """Fill an empty database. It ends with the dump's constraints and indexes, and no others."""
    nodes, edges, ids = defaultdict(list), defaultdict(list), {}
    for place, (labels, values) in enumerate(dumped["nodes"]):
        nodes["`:`".join(labels)].append([place, values])
    with connect(uri) as driver, driver.session() as session:
        present = {kind: dict(session.run(query).values()) for kind, query in _SCHEMA.items()}
        drops = [
            f"DROP {kind} `{name}`"
            for kind, own in present.items()
            for name, statement in own.items()
            if dumped["schema"][kind].get(name) != statement
        ]
        additions = [
            statement
            for kind, own in dumped["schema"].items()
            for name, statement in own.items()
            if present[kind].get(name) != statement
        ]
        for statements in drops, additions:
            with session.begin_transaction() as transaction:
                for statement in statements:
                    transaction.run(statement).consume()
        session.run("CALL db.awaitIndexes()").consume()
        for labels, rows in nodes.items():
            create = f"UNWIND $rows AS row CREATE (n:`{labels}`) SET n = row[1] RETURN row[0], elementId(n)"
            ids.update(session.run(create, rows=rows).values())
        for kind, start, end, values in dumped["relationships"]:
            edges[kind].append([ids[start], ids[end], values])
        for kind, rows in edges.items():
            session.run(
                "UNWIND $rows AS row MATCH (a) WHERE elementId(a) = row[0] MATCH (b) WHERE elementId(b) = row[1] "
                f"CREATE (a)-[e:`{kind}`]->(b) SET e = row[2]",
                rows=rows,
            ).consume()

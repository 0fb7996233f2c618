"""What the tests of the APIs share: the protocols' schemas, and a store with every kind of change in its past."""

import json
from functools import cache

from jsonschema import Draft7Validator
from lxml import etree
from onomast.cypher.store import Store
from onomast.linker.core.decisions import decide
from onomast.linker.pipeline.steps import link
from records import load_records, members, person, title
from referencing import Registry
from referencing.jsonschema import DRAFT7
from shared_data import shared

ODD_NAME = 'O\'Odd ]]> &amp; <b "Q", Zoë \x0b=1+1'
ODD_NUMBER = "x/1 +&<%7|é"


class _LocalSchemas(etree.Resolver):
    def resolve(self, url, public_id, context):
        return self.resolve_filename(str(shared("data/protocols/xsd") / url.rpartition("/")[2]), context)


@cache
def xml_schema():
    """OAI-PMH with its two formats. It also validates a MARCXML record by itself."""
    imports = "".join(
        f'<import namespace="{namespace}" schemaLocation="{name}.xsd"/>'
        for namespace, name in (
            ("http://www.openarchives.org/OAI/2.0/", "OAI-PMH"),
            ("http://www.openarchives.org/OAI/2.0/oai_dc/", "oai_dc"),
            ("http://www.loc.gov/MARC21/slim", "MARC21slim"),
        )
    )
    shared("data/protocols/xsd")
    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(_LocalSchemas())
    return etree.XMLSchema(etree.XML(f'<schema xmlns="http://www.w3.org/2001/XMLSchema">{imports}</schema>', parser))


def valid_xml(data):
    root = etree.XML(data)
    xml_schema().assertValid(root)
    return root


@cache
def _json_validator(name):
    schemas = {
        path.stem: json.loads(path.read_bytes())
        for path in shared("data/protocols/reconciliation-0.2/schemas").glob("*.json")
    }
    resources = [
        ((each.get("$id") or each["id"]).rstrip("#"), DRAFT7.create_resource(each)) for each in schemas.values()
    ]
    return Draft7Validator(schemas[name], registry=Registry().with_resources(resources))


def valid_json(name, response):
    assert response.status_code == 200, response.text
    _json_validator(name).validate(response.json)
    return response.json


def id_of(store, key):
    return next(number for number, keys in members(store).items() if key in keys)


def eventful_store(folder, neo4j=None):
    """Returns the store, and the ids of a merged cluster, its survivor and a withdrawn one."""
    store = Store(folder, neo4j=neo4j, create=True)
    load_records(
        store,
        "LC",
        person("n  79021164", "Marlow, Ida,", "400  1\\$aMarlow, I.", "010  \\\\$an  79021164", dates="1901-1980"),
        person("n80000002", "Gone, Gerda"),
        person("n80000003", "Quill, Ann", "500  1\\$wr$iReal identity:$aMarlow, Ida,$d1901-1980"),
        title("t1", "Salt roads$bA history", "Marlow, Ida$0(DLC)n79021164", fields=["020  \\\\$a9780306406157"]),
    )
    load_records(
        store,
        "DNB",
        person("118624822", "Marlow, Ida Maria", "024  7\\$a0000 0001 2125 127X$2isni", dates="1901-1980"),
        person("100000002", "Feder, Anna"),
    )
    load_records(store, "BÜ.1", person(ODD_NUMBER, ODD_NAME), title("t2", ODD_NAME, f"X$0(BÜ.1){ODD_NUMBER}"))
    link(store)
    pair, withdrawn = {id_of(store, "LC:n80000003"), id_of(store, "DNB:100000002")}, id_of(store, "LC:n80000002")
    decide(store, "same", "LC:n80000003", "DNB:100000002")
    load_records(store, "LC", person("n80000002", "Gone, Gerda", status="d"))
    link(store)
    survivor = id_of(store, "LC:n80000003")
    (merged,) = pair - {survivor}
    return store, merged, survivor, withdrawn

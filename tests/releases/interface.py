"""What Onomast offers to programs, as a set of short statements. A later release must keep each of them true."""

import importlib
import inspect
import json
import re
from contextlib import suppress
from unittest.mock import patch

import click
from lxml import etree
from onomast.linker import LinkOptions, decide, explain, link
from onomast.loader import load
from onomast.ontology import OnomastError
from pyoxigraph import RdfFormat, parse
from releases.user import FEED_URL, User, entry_point, feed

# The values under these keys of JSON are recorded, since they show what a key means. Of the others only the types are.
EXACT = frozenset(
    """read stored unchanged deleted rejected persons titles other_kinds records authorities clusters created merged
    withdrawn retired_ids decisions waiting_decisions up_to_date verdict joined ruling who why action cluster record
    source container dialect encoding cut_short viafID viafid uri status""".split()  # noqa: SIM905
)
_TYPES = {str: "text", bool: "a truth value", int: "a number", float: "a number"}
PYTHON_NAMES = (
    *("cypher.Store", "loader.load", "linker.link", "linker.LinkOptions", "linker.explain", "linker.decide"),
    *("publish.create_app", "publish.close_app"),
)
EXPORTS = "ambiguous conflicts decisions drafts duplicates members orcids sample splits sssom title-links"
COMMANDS = [
    *("load --source SHEET first/SHEET --json", "link --json", "update --json", "titles link --source TOWN --json"),
    f"harvest --source FEED {FEED_URL} --prefix m21 --set persons --json",
    *("titles pseudonyms --json", "titles orcid orcid.json --json", "titles crossref crossref.json --json"),
    *("decide import decisions.sssom.tsv", "titles decide withdraw 2", "accounts remove otto"),
    *(f"export {name}" for name in f"{EXPORTS} undifferentiated works jsonl marc rdf redirects".split()),
    *("export drafts --format marcxml", "titles write --format marcxml --changed-only --source TOWN"),
    *("accounts list", "decide list", "titles decide list", "translate --from ELM --to LINDE a121"),
    *("accounts list --json", "decide list --json", "titles decide list --json", "titles summary --json"),
    *("status --json", "history LINDE:late --json", "history LINDE:a205 --json", "evaluate gold.tsv --json"),
    *("explain ELM:a102 LINDE:a202 --json", "inspect first/ELM/ELM-titles.mrk --json", "inspect complete.csv --json"),
    *("inspect first/ELM/ELM-authorities.mrk --records", "inspect first/ELM/ELM-titles.mrk --records"),
    *("dump -o dumps --json", "fit gold.tsv -o weights.toml", "backup backup.zip"),
    # Work that cannot be done, and wrong usage.
    *("status --store nowhere", "load --source X nothing.mrc", "explain ELM:a102 ELM:nobody", "restore gold.tsv"),
    *("decide withdraw 99", "accounts remove nobody", "titles link --source NONE", "history 99999"),
    *("load complete.csv", "link --profile other", "link --profile 2006 --weights weights.toml", "no-such-command"),
]
SUFFIXES = "rdf.xml viaf.ttl viaf.nt viaf.jsonld viaf.xml viaf.json justlinks.json marc21.xml titles.json"
MEDIA_TYPES = "text/html text/turtle application/rdf+xml application/ld+json application/xml application/json"
ADDRESSES = [
    *(f"/viaf/{{twain}}/{suffix}" for suffix in f"{SUFFIXES} neighbourhood titles".split()),
    *(f"/viaf/{{twain}}{end} as {kind}" for end in ("", "/") for kind in MEDIA_TYPES.split()),
    *("/viaf/{twain}/ as image/png", "/viaf/99999 as application/json", "/viaf/sourceID/ELM%7Ca112"),
    *("/viaf/lccn/n79021164", "/viaf/{merged}/viaf.xml", "/viaf/{withdrawn}/viaf.xml"),
    *("/", "/search?q=twain", "/search/suggestions?q=twa", "/compare?a=ELM:a102&b=LINDE:a202", "/overview", "/query"),
    *("/record?authority=ELM:a112", "/record?title=ELM:t125", "/login", "/decisions"),
    *("/review", "/review/titles", "/review/drafts"),
    *(f"{path} as text/turtle" for path in ("/ontology", "/shapes", "/authorityScheme/ELM", "/viaf/data/", "/sparql")),
    *("/viaf/data", "/.well-known/void", "/changes", "/changes/1", "/changes?after=10", "/health"),
    "/sparql?query=SELECT ?born { <viaf/{twain}> schema:birthDate ?born }",
    "/viaf/AutoSuggest?query=mark+tw",
    *(f"/viaf/search?query=local.viafID={{twain}}{end}" for end in ("", "&httpAccept=application/json")),
    "/processed/ELM%7Ca112",
    "/translate?name=a121&from=ELM&to=LINDE&httpAccept=application/json",
    "/translate?name=Alexandre+Dumas&to=SAULE",
    *(f"/oai?verb={verb}" for verb in ("Identify", "ListSets", "ListMetadataFormats")),
    *("/oai?verb=ListIdentifiers&metadataPrefix=oai_dc", "/oai?verb=ListRecords&metadataPrefix=oai_dc&set=LC"),
    *("/reconcile", '/reconcile?queries={"q": {"query": "Mark Twain"}}', "/reconcile/properties?type=Person"),
    '/reconcile?extend={"ids": ["{twain}"], "properties": [{"id": "LINDE"}]}',
    *(f"/reconcile/suggest/{kind}" for kind in ("entity?prefix=twa", "property?prefix=bir", "type?prefix=per")),
    "/reconcile/preview?id={twain}",
]
# Each setting of the store's onomast.toml, with the address that shows its value.
SETTINGS = {
    "base_url": ("https://names.example.org/viaf/", "/viaf/{twain}/viaf.nt"),
    "name": ("Namen der Städte", "/oai?verb=Identify"),
    "contact": ("names@example.org", "/oai?verb=Identify"),
    "licence": ("https://licences.example.org/service", "/viaf/data/ as text/turtle"),
    "sources.name": ("Town Library", "/authorityScheme/TOWN as text/turtle"),
    "sources.licence": ("https://licences.example.org/town", "/authorityScheme/TOWN as text/turtle"),
    "sources.language": ("@en-gb", "/viaf/{town}/viaf.nt"),
    "sources.uri": ("https://town.example.org/records/early", "/viaf/{town}/viaf.nt"),
    "sources.person_uri": ("https://town.example.org/persons/early", "/viaf/{town}/viaf.nt"),
}


class Recorder(User):
    """Notes the exit code of each command, and the shape of what it prints."""

    def __init__(self, folder):
        super().__init__(folder)
        self.statements = set()

    def attempt(self, *arguments, **options):
        result = super().attempt(*arguments, **options)
        line = " ".join(" ".join(map(str, arguments)).split())
        self.note(f"onomast {line}", [f"exits with {result.code}", *shape(result.out)])
        return result

    def note(self, subject, statements):
        self.statements.update(f"{subject}: {statement}" for statement in statements)


def observed(folder):
    """What the commands, routes and functions do with the kept embedded store, which this changes."""
    user = Recorder(folder)
    with feed():
        for line in COMMANDS:
            user.attempt(*line.split())
    user.note("dump", (f"writes {re.sub(r'[0-9]{8}', 'DATE', path.name)}" for path in (folder / "dumps").iterdir()))
    _lines(user)
    _routes(user)
    _functions(user)
    return user.statements


def _lines(user):
    """The exports that have no header, and the environment's settings."""
    plain = User(user.folder)
    user.note("export links", (line for line in plain.run("export", "links").splitlines() if "a112" in line))
    beacon = plain.run("export", "beacon", "--source", "LC").splitlines()
    user.note("export beacon", (line.partition(" ")[0] if line.startswith("#") else line for line in beacon if line))
    number, document = plain.run("export", "xml").splitlines()[0].split("\t")
    user.note("export xml", [f"begins with {number}", *shape(document)])
    elsewhere = plain.run("export", "links", env={"ONOMAST_BASE_URL": "https://other.example.org"})
    user.note("ONOMAST_BASE_URL", elsewhere.split()[:1])
    user.note("ONOMAST_BUFFER_MB", [f"1 exits with {plain.attempt('status', env={'ONOMAST_BUFFER_MB': '1'}).code}"])
    clusters = map(json.loads, plain.run("export", "jsonl").splitlines())
    evidence = [line for cluster in clusters for each in cluster["links"] for line in each["evidence"]]
    attached = any(line["kind"] == "title" and line["left"] == "Salt roads of the fens" for line in evidence)
    user.note("sources.unique_headings", [f"attaches a title without a link: {attached}"])


def _routes(user):
    plain = User(user.folder)
    history = {key: [each["cluster"] for each in plain.json("history", key)] for key in ("TOWN:early", "TOWN:gone")}
    ids = {
        "twain": plain.json("history", "ELM:a112")[0]["cluster"],
        "town": history["TOWN:early"][-1],
        "merged": history["TOWN:early"][0],
        "withdrawn": history["TOWN:gone"][0],
    }
    with user.site() as app:
        client = app.test_client()

        def get(request):
            for name, number in ids.items():
                request = request.replace(f"{{{name}}}", str(number))
            address, _, media_type = request.partition(" as ")
            return client.get(address, headers={"Accept": media_type or "*/*"})

        for request in ADDRESSES:
            answer = get(request)
            said = [f"answers {answer.status_code}", *([f"leads to {answer.location}"] if answer.location else [])]
            if answer.status_code != 303:
                said.append(f"is {answer.mimetype}")
                # Pages may change freely, and a negotiated document is also recorded under its suffix.
                repeated = request.startswith("/viaf/{twain}") and " as " in request
                if answer.mimetype != "text/html" and (not repeated or request == "/viaf/{twain} as application/json"):
                    said += shape(answer.text)
            user.note(f"GET {request}", said)
        for name, (value, request) in SETTINGS.items():
            user.note(f"setting {name}", [f"shows: {value.lower() in get(request).text.lower()}"])
        for rule in app.url_map.iter_rules():
            user.note(f"route {re.sub('<.*?>', '*', rule.rule)}", rule.methods - {"HEAD", "OPTIONS"})
        for path, methods in client.get("/openapi.json").json["paths"].items():
            for method, operation in methods.items():
                names = (each["name"] for each in operation.get("parameters", ()) if each["in"] == "query")
                user.note(f"route {method.upper()} {re.sub('{.*?}', '*', path)}", (f"takes {name}" for name in names))


def _functions(user):
    with user.open() as store:
        loaded = load(store, "TOWN", [user.folder / "waiting.mrk"], replace=False, force=False, encoding="utf-8")
        user.note("load()", [f"read {loaded.read}, stored {loaded.stored}, unchanged {loaded.unchanged}"])
        decide(store, "same", "ELM:a131", "SAULE:a317", who="ida", why="the same novels")
        user.note("link()", [f"clusters {link(store, LinkOptions(accept_probable=False)).clusters}"])
        found = explain(store, "ELM:a102", "LINDE:a202").link
        line = next(line for line in found.evidence if line.kind == "title")
        user.note(
            "explain()",
            [
                f"{found.verdict == 'confirmed'} {found.joined} {found.score > 0} {0.5 < found.probability <= 1}",
                f"reason is {type(found.reason).__name__}",
                f"title {line.weight > 0} {line.left} {line.right}",
            ],
        )
        try:
            explain(store, "ELM:a102", "ELM:nobody")
        except OnomastError:
            user.note("explain()", ["raises OnomastError for an unknown record"])


def declared():
    """The commands with their options, and the functions with their parameters."""
    with patch.object(click.Command, "main", autospec=True) as main:
        entry_point()()
    statements = set(_command(main.call_args.args[0], "onomast"))
    for path in PYTHON_NAMES:
        module, name = path.split(".")
        function = getattr(importlib.import_module(f"onomast.{module}"), name)
        statements.update(f"onomast.{path}: {each}" for each in _parameters(inspect.signature(function)))
    return statements


def _command(command, path):
    context = click.Context(command)
    yield f"{path}: is a command"
    arguments = [each for each in command.params if isinstance(each, click.Argument)]
    for parameter in command.params:
        about = parameter.to_info_dict()
        said = ["is a switch" if about.get("is_flag") else "takes a value"]
        said += ["is optional"] * (not about["required"]) + ["takes many"] * (about["nargs"] < 0 or about["multiple"])
        said += [f"may be {choice}" for choice in about["type"].get("choices", ())]
        said += [f"is read from {about['envvar']}"] * bool(about["envvar"])
        if isinstance(about["default"], str | int | float) and about["default"]:
            said.append(f"is {about['default']} by default")
        names = [f"argument {arguments.index(parameter) + 1}"] if parameter in arguments else parameter.opts
        yield from (f"{path} {name}: {each}" for name in names for each in said)
    for name in command.list_commands(context) if isinstance(command, click.Group) else ():
        yield from _command(command.get_command(context, name), f"{path} {name}")


def _parameters(signature):
    # The others were never documented.
    internal = {"listener", "progress", "rate_limit", "sparql", "sparql_limits", "dumps", "follow"}
    for place, (name, parameter) in enumerate(signature.parameters.items(), 1):
        if name not in internal:
            yield f"takes {name}"
            if parameter.kind is not parameter.KEYWORD_ONLY:
                yield f"takes {name} in place {place}"
            if parameter.default is not parameter.empty:
                yield f"{name} is {parameter.default!r} by default"
    for count in range(len(signature.parameters) + 1):
        with suppress(TypeError):
            signature.bind(*[None] * count)
            yield f"can be called with {count} arguments"


def shape(text):
    """The keys of JSON, the elements of XML, the terms of RDF, or the columns of a table. Prose has none."""
    for reader in _json, _xml, _rdf, _columns:
        with suppress(ValueError, SyntaxError):
            return set(reader(text))
    return set()


def _json(text):
    try:
        return _keys(json.loads(text), "")
    except ValueError:
        return _keys([json.loads(line) for line in text.splitlines()], "")


def _keys(value, path):
    if isinstance(value, dict):
        for key, each in value.items():
            if key in EXACT and "[]" not in path and isinstance(each, str | int):
                yield f"{path}.{key} = {each}"
            yield f"has {path}.{key}"
            yield from _keys(each, f"{path}.{key}")
    elif isinstance(value, list):
        for each in value:
            yield from _keys(each, f"{path}[]")
    elif value is not None:
        yield f"{path} is {_TYPES[type(value)]}"


def _xml(text):
    for element in etree.fromstring(text.encode()).iter(etree.Element):
        path = "/".join(etree.QName(each).localname for each in (element.getparent(), element) if each is not None)
        yield f"has {path} {element.get('tag', '')}".strip()
        yield f"has the namespace {etree.QName(element).namespace}"
        yield from (f"has {path}/@{etree.QName(name).localname}" for name in element.attrib)


def _rdf(text):
    for triple in parse(text, RdfFormat.TURTLE):
        yield f"has {triple.predicate}"
        if triple.predicate.value.endswith("#type"):
            yield f"has the type {triple.object}"
        if "/ontology#" in str(triple.subject):
            yield f"describes {triple.subject}"


def _columns(text):
    header = next((line for line in text.splitlines() if not line.startswith("#")), "")
    return [f"column {place} is {name}" for place, name in enumerate(header.split("\t"), 1) if "\t" in header]

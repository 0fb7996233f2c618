"""Makes the files of tests/releases/0.1.0. They are evidence of that release, so only it may make them:

git worktree add ../first b43e282 && make -C ../first setup
../first/.venv/bin/python tests/releases/make_data.py ../first [stores]

It records that release's answers about the kept stores, which is needed when the guard asks a new question. With
`stores` it first makes the stores anew. early-backup.zip is older than this script, and is never made again.
"""

import json
import lzma
import os
import shutil
import sys
import tarfile
import tempfile
from importlib.metadata import version
from pathlib import Path
from unittest.mock import patch

FIRST = Path(sys.argv[1]).resolve()
# The builders of records, and the Neo4j server, are that release's too.
sys.path[:1] = str(FIRST / "tests"), str(Path(__file__).resolve().parents[1])

from dialects.written import marc, pica  # noqa: E402
from formats import carriers  # noqa: E402
from neo4j_server import erase, neo4j_for_tests  # noqa: E402
from onomast.linker import decide  # noqa: E402
from records import person, title  # noqa: E402
from releases import contents, interface, neo4j_dump  # noqa: E402
from releases.user import DATA, FEED_URL, User, feed, kept_store, submit, unpack  # noqa: E402
from title_cases import book, orcid, paper, researcher  # noqa: E402

SETTINGS = f"""base_url = "https://names.example.org"
name = "Namen der Städte"
contact = "names@example.org"
licence = "https://licences.example.org/service"

[[feeds]]
source = "FEED"
url = "{FEED_URL}"
prefix = "m21"
set = "persons"

[sources.TOWN]
name = "Town Library"
language = "en-GB"
uri = "https://town.example.org/records/{{id}}"
person_uri = "https://town.example.org/persons/{{id}}"
licence = "https://licences.example.org/town"

[sources.UNIQUE]
unique_headings = true

"""
LOGINS = {"ida": contents.CHANGED_PASSWORD, "otto": "his only password", "gone": "a removed password"}
FIRST_PASSWORD = "her first password"
DISMISSED_ORCID = "0000-0002-0000-0225"
EARLY, LATE = "2024-03-01T10:00:00Z", "2024-04-01T10:00:00Z"
SIGNED = "--who", "Ida Größe", "--why"
SURNAMES = """Åkesson Brühl Čapková Dvořák Eötvös Ferré Gößling Håkonsen İnce Jäger Kővári Łęcki Müller Núñez Ødegård
Pérez Quéré Růžek Šimek""".split()  # noqa: SIM905


def wrote(text):
    return f"672  \\0$a{text}"


def containers():
    """A person in each container and dialect, and a title in each dialect: the files, and their records by key."""
    files, records = {}, {}
    for number, (name, surname) in enumerate(zip(carriers.CARRIERS, SURNAMES, strict=True), 1):
        made = carriers.person(number, f"{surname}, Jürgen") if name in carriers.MARC else None
        records[f"authority=FORMS:p{number}"] = made = made or carriers.pica_person(number, surname)
        files[f"first/FORMS/{number:02}"] = carriers.written(name, [made])
    general = "100 __ $a19970701afrey50      ba0"
    more = {
        "authority=FORMS:u1": marc(
            "00000nx  a2200000   450 ", "001 u1", general, "200 _0 $aHenri$dIV$f1553-1610$croi de France"
        ),
        "title=FORMS:u2": marc(
            "00000nam  2200000   450 ", "001 u2", general, "200 1_ $aLettres missives", "700 _0 $3u1$aHenri$dIV"
        ),
        "authority=FORMS:m1": marc(carriers.LEADER, "001 m1", "100 1_ $aBrown, Sarah$c(Vocalist)"),
        "title=FORMS:t1": pica("002@ $0Aa", "003@ $0t1", "021A $aDie @Salzstraße", "028A $9p14$dJürgen$aNúñez"),
    }
    for key, record in more.items():
        carrier = "ISO 2709" if record.leader else "PICA+ plain"
        files[f"first/FORMS/{key.rpartition(':')[2]}"] = carriers.written(carrier, [record])
    values = {
        key: [value for field in record.fields for _, value in field.subfields if value == " ".join(value.split())]
        for key, record in (records | more).items()
    }
    files["first/FORMS/table.tsv"] = "id\tsurname\tforenames\tborn\tvariants\ns1\tÞórsdóttir\tAnna\t1950\tThors, Anna\n"
    values["authority=FORMS:s1"] = ["Þórsdóttir", "Anna", "1950", "Thors, Anna"]
    values["authority=SHEET:1"] = ["Sheldrake, Una", "1920-1999"]
    return files | {"values.json": json.dumps(values)}


def inputs():
    sample = FIRST / "cli/sample"
    files = {f"first/{path.name.partition('-')[0]}/{path.name}": path.read_bytes() for path in sample.glob("*.mrk")}
    files |= containers()
    salt, bees = "Salt roads of the fens", "Bees of the high moor"
    isbn = "020  \\\\$a9783827422743"
    files["first/TOWN/records.mrk"] = [
        person("early", "Brackwater, Odile", changed="20200101"),
        person("gone", "Ephemer, Una", changed="20200101"),
        person("old", "Oldacre, Piet", changed="20200101"),
        person("new", "Oldacre, Pieter", "035  \\\\$z(TOWN)former", changed="20200101"),
        person("split", "Quennell, Osbert", wrote(bees), dates="1890-1950", changed="20200101"),
        person("twin1", "Quarrendon, Isolde", dates="1911-1988"),
        person("twin2", "Quarrendon, Isolde", dates="1911-1988"),
        person("work", "Marlow, Ida$tCollected letters"),
        title("cites-old", "Dykes and ditches", "Oldacre, Piet$0(TOWN)old"),
        title("weeded", "A weeded book", "Oldacre, Pieter$0(TOWN)new", changed="20200101"),
        person("eck", "Eckhoff, Runa", "373  \\\\$aUniversität Bielefeld"),
        book("o1", "Gletscher", "Eckhoff, Runa", doi="10.1234/o1"),
        book("o2", "Tabak", "Eckhoff, Runa"),
        person("gerl", "Gerlach, Nele"),
        book("s1", "Alpha", "Gerlach, Nele$0(TOWN)gerl", doi="10.1234/s1"),
        book("s2", "Beta", "Gerlach, Nele", doi="10.1234/s2"),
        book("s4", "Delta", "Gerlach, Nele", doi="10.1234/s4"),
        book("d1", "Hopfenanbau", "Quandt, Zora", doi="10.1234/d1"),
        book("d2", "Moorleichen", "Oberlin, Sina", doi="10.1234/d2"),
    ]
    files["second/TOWN/records.mrk"] = [
        person("early", "Brackwater, Odile", dates="1880-1955", changed="20210101"),
        person("gone", "", status="d", changed="20210101"),
        person("old", "", "682  \\\\$iUmlenkung$0(TOWN)new", status="x", changed="20210101"),
        person("split", "Quennell, Osbert", dates="1931-2011", changed="20210101"),
        title("weeded", "A weeded book", status="d", changed="20210101"),
    ]
    files["first/LINDE/more.mrk"] = [
        person("late", "Brackwater, Odile"),
        person("split", "Quennell, Osbert", wrote(bees), dates="1890-1950"),
        person("marlow", "Marlow, Ida", wrote(salt)),
        person("vane", "Vane, Hugo"),
        title("vane-t", "Tides of the Scheldt", "Vane, Hugo$0(LINDE)vane", "Wren, Ada", fields=[isbn]),
    ]
    files["second/LINDE/records.mrk"] = [person("late", "Brackwater, Odile", dates="1880-1955")]
    files["first/UNIQUE/records.mrk"] = [person("marlow", "Marlow, Ida"), title("salt", salt, "Marlow, Ida")]
    files["first/LC/records.mrk"] = [
        person("n79021164", "Vane, Hugo", "010  \\\\$an  79021164"),
        title("vane-t", "Tides of the Scheldt", "Vane, Hugo$0(DLC)n  79021164", "Wren, Ada", fields=[isbn]),
    ]
    files["complete.csv"] = 'id,name,dates\n1,"Sheldrake, Una",1920-1999\n'
    files["first/SHEET/persons.csv"] = files["complete.csv"] + '2,"Swept, Ivo",\n'
    files["waiting.mrk"] = [person("waits", "Latecomer, Ulla")]
    files["orcid.json"] = json.dumps(
        [
            researcher(10, "Runa", "Eckhoff", employers=["Bielefeld University"], works=[("Glaciers", "10.1234/O1")]),
            researcher(21, "Sina", "Oberlin", works=[("Moorleichen", "10.1234/d2")]),
            researcher(22, "Zora", "Quandt", works=[("Hopfenanbau", "10.1234/d1")]),
        ]
    )
    assert orcid(22) == DISMISSED_ORCID
    files["crossref.json"] = json.dumps([paper("10.1234/S2", "Gerlach", "Nele", "10.1234/S1")])
    files["decisions.sssom.tsv"] = "subject_id\tpredicate_id\tobject_id\nTOWN:twin1\towl:differentFrom\tELM:a101\n"
    gold = "person source record,1 ELM a102,1 LINDE a202,2 ELM a109,2 LINDE a207,3 ELM a111,4 SAULE a309,"
    files["gold.tsv"] = gold.replace(" ", "\t").replace(",", "\n")
    files["onomast.toml"] = SETTINGS + (sample / "onomast.toml").read_text(encoding="utf-8")
    return {name: each if isinstance(each, bytes) else "".join(each).encode() for name, each in files.items()}


def fill(user):
    """Store one of everything. It ends with a record and a decision that wait for the next `link`."""
    user.store.mkdir()
    shutil.copy(user.folder / "onomast.toml", user.store)
    for folder in sorted((user.folder / "first").iterdir()):
        user.json("load", "--source", folder.name, folder.relative_to(user.folder))
    with feed() as served:
        served.clock = EARLY
        for number, name in ("f12", "Farrow, Edda"), ("f34", "Fenwick, Olaf"), ("f56", "Fitch, Nora"):
            served.put(number, name)
        user.json("harvest", "--source", "FEED", FEED_URL, "--prefix", "m21", "--set", "persons")
    user.json("link")

    # Deletions, a redirect, a merge and a split.
    for folder in sorted((user.folder / "second").iterdir()):
        user.json("load", "--source", folder.name, folder.relative_to(user.folder))
    user.json("load", "--source", "SHEET", "--replace", "--force", "complete.csv")
    user.json("link")

    user.run("decide", "same", "ELM:a130", "LINDE:a219", *SIGNED, "the same poems")
    user.run("decide", "different", "ELM:a106", "LINDE:a205", *SIGNED, 'a "namesake"\twith a tab')
    user.run("decide", "same", "LINDE:a220", "SAULE:a318", *SIGNED, "superseded")
    user.run("decide", "different", "LINDE:a220", "SAULE:a318", *SIGNED, "withdrawn")
    user.run("decide", "withdraw", 4, *SIGNED, "on second thoughts")
    user.run("decide", "import", "decisions.sssom.tsv", "--who", "otto")

    user.json("titles", "orcid", "orcid.json")
    user.json("titles", "crossref", "crossref.json")
    user.json("titles", "link", "--source", "TOWN")
    user.json("titles", "link", "--source", "ELM", "--accept-probable")
    user.json("titles", "pseudonyms")
    user.run("titles", "decide", "same", "ELM:t116", "Dumas, Alexandre", "ELM:a107", *SIGNED, "the father")
    user.run("titles", "decide", "different", "TOWN:s4", "Gerlach, Nele", *SIGNED, "a namesake")
    user.run("titles", "decide", "same", "TOWN:o2", "Eckhoff, Runa", "TOWN:eck", *SIGNED, "withdrawn")
    user.run("titles", "decide", "withdraw", 3, *SIGNED, "too hasty")
    user.run("titles", "decide", "dismiss", DISMISSED_ORCID, *SIGNED, "not a person")

    for name, password in (LOGINS | {"ida": FIRST_PASSWORD}).items():
        user.run("accounts", "add", name, input=password)
    user.run("accounts", "password", "ida", input=LOGINS["ida"])
    user.run("accounts", "remove", "gone")
    with user.site() as app:
        client = app.test_client()
        assert submit(client, "/login", "/login", name="otto", password=LOGINS["otto"]).status_code == 303
        unsure = {"a": "ELM:a131", "b": "SAULE:a317", "ruling": "unsure", "why": "ask Lisbon"}
        assert submit(client, "/review", "/decisions", **unsure).status_code == 303
    with feed() as served:
        served.clock = LATE
        served.put("f56", "")
        user.json("update")

    user.json("load", "--source", "TOWN", "waiting.mrk")
    with user.open() as store:
        decide(store, "different", "ELM:a103", "SAULE:a306", who="otto", why="waits for the next link")


def pack(name, folder):
    def anonymous(member):
        member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
        # The SPARQL store's logs name this machine's folders, and the product builds that store anew.
        return None if member.name.endswith("indexes/sparql") else member

    with tarfile.open(DATA / name, "w:xz", preset=9) as archive:
        for path in sorted(folder.iterdir()):
            archive.add(path, path.name, filter=anonymous)


def write(name, value):
    (DATA / name).write_bytes(lzma.compress(json.dumps(value, ensure_ascii=False, indent=1).encode()))


def make_stores(scratch, uri):
    for name, content in inputs().items():
        (scratch / "inputs" / name).parent.mkdir(parents=True, exist_ok=True)
        (scratch / "inputs" / name).write_bytes(content)
    pack("inputs.tar.xz", scratch / "inputs")
    for engine, neo4j in ("embedded", None), ("neo4j", uri):
        user = User(scratch / f"new-{engine}", neo4j)
        unpack("inputs.tar.xz", user.folder)
        fill(user)
        if neo4j:
            write("neo4j.json.xz", neo4j_dump.dump(neo4j))
        else:
            user.run("backup", DATA / "backup.zip")
        pack(f"{engine}.tar.xz", user.store)


# That release's site would link the waiting record in the background, at a moment of its own choosing.
@patch("onomast.publish.site.applying.DecisionApplier.catch_up", lambda _: None)
def record_answers(scratch, uri):
    observed = interface.observed(kept_store(scratch / "interface").folder)
    write("interface.json.xz", {"declared": sorted(interface.declared()), "observed": sorted(observed)})
    for engine, neo4j in ("embedded", None), ("neo4j", uri):
        write(f"{engine}-contents.json.xz", contents.found(kept_store(scratch / engine, neo4j)))


if __name__ == "__main__":
    assert version("onomast") == DATA.name, f"run this with the Python of release {DATA.name}"
    with tempfile.TemporaryDirectory() as folder, neo4j_for_tests() as server:
        os.environ.update(ONOMAST_NEO4J_USER=server.user, ONOMAST_NEO4J_PASSWORD=server.password)
        for step in (make_stores, record_answers) if "stores" in sys.argv[2:] else (record_answers,):
            with neo4j_dump.connect(server.uri) as driver:
                erase(driver)
            step(Path(folder), server.uri)

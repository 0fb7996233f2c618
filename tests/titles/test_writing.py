"""`titles write` and the exports, through the real command."""

import csv
import io
import shutil
import subprocess

import pymarc
import pytest
from command_line import call_command
from onomast.cypher.store import Store
from onomast.cypher.stored.title_links import put_links
from onomast.linker.core.decisions import decide
from onomast.linker.pipeline.steps import link
from onomast.linker.titles.decisions import decide_title
from onomast.linker.titles.steps import link_titles
from onomast.loader.dialects import extract
from onomast.loader.formats import chunks, parse
from onomast.loader.ingest.steps import load
from onomast.ontology.records import Name
from onomast.ontology.title_links import Status, TitleLink
from records import load_records, person
from shared_data import lacking
from title_cases import book, orcid

PICA = """002@ $0Aau
003@ $0p1
011@ $a2015
021A $aDer gläserne Deich
028A $dAlma$aKortner$BVerfasser$4aut
028C $9555$7Tn3$dAlma$aKortner$4ill
101@ $a1

"""
# With 99,990 bytes it just fits ISO 2709.
LONG_NOTES = [f"500  \\\\$a{'x' * 9000}"] * 11 + [f"500  \\\\$a{'x' * 650}"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("writing")
    (folder / "titles.pica").write_text(PICA, encoding="utf-8")
    with Store(folder / "store", create=True) as store:
        load_records(store, "DNB", person("118500001", "Kortner, Alma", dates="1950-"))
        load_records(
            store, "LC", person("n79000001", "Kortner, A. M.", dates="1950-"), person("n79000002", "Marsh, Al")
        )
        load_records(
            store,
            "T",
            book("t1", "Der gläserne Deich", "Kortner, Alma,$eauthor.$0(DE-588)118500001$2gnd"),
            book(
                "t2", "Der gläserne Deich", "Kortner, Alma$4aut$81\\p", fields=["883  2\\$81\\p$adnb"], publisher="Ems"
            ),
            book("t3", "Der gläserne Deich", publisher="Ems"),
            book("t4", "Murder at low tide", "Kortner, A. M.$d1950-$4aut$0(DLC)n79000001"),
            book("long", "Der gläserne Deich", "Kortner, Alma", fields=LONG_NOTES),
            *(book(f"d{n}", f"Flechten {'abcde'[n]}x", f"Oberlin, Sina$0(orcid){orcid(1)}") for n in range(5)),
        )
        load(store, "P", [folder / "titles.pica"])
        decide(store, "same", "DNB:118500001", "LC:n79000001")
        link(store)
        link_titles(store, "T")
        link_titles(store, "P")
        decide_title(store, "same", "T:t3", "Kortner, Alma", "DNB:118500001")
        name = Name("Kortner", "A. M.", dates="1950-", links=("LC:n79000001",))
        move = TitleLink("T:t4", 0, name, Status.MOVED, "LC:n79000002", "LC:n79000001", "pseudonym", 0.99, "2026-01-02")
        with store.writing("test") as writer, store.changes() as changes:
            put_links(writer, changes, "pseudonyms", {"T:t4": [move]})
            writer.apply(changes)
    return folder


def run(folder, *arguments, code=0):
    result = call_command([*arguments, "--store", folder / "store"], folder, {})
    assert result.returncode == code, result.stderr
    return result.stdout.encode(), result.stderr


def table(folder, *arguments):
    return list(csv.DictReader(io.StringIO(run(folder, "export", *arguments)[0].decode()), delimiter="\t"))


def lines(records):
    return {record["001"].data: [str(field) for field in record.get_fields("100", "883")] for record in records}


def mentions(path, source):
    return {
        facts.id: facts.mentions
        for chunk in chunks(path)
        for facts in (extract(e.record, source) for e in parse(chunk))
    }


def test_marc_gets_the_link_and_its_883(folder):
    _, messages = run(folder, "titles", "write", "--source", "T", "-o", "out.mrc")
    found = lines(pymarc.MARCReader((folder / "out.mrc").read_bytes()))
    link = "$0(DE-588)118500001$0http://d-nb.info/gnd/118500001"
    assert found["t1"] == ["=100  1\\$aKortner, Alma,$eauthor.$0(DE-588)118500001$2gnd"]
    assert found["t2"][:2] == [f"=100  1\\$82\\p$aKortner, Alma$4aut$81\\p{link}", "=883  2\\$81\\p$adnb"]
    assert found["t2"][2].startswith("=883  0\\$82\\p$aonomast-work$c0.9975$d20")
    assert found["t3"][0] == f"=100  1\\$81\\p$aKortner, Alma$4aut{link}"
    assert found["t3"][1].startswith("=883  2\\$81\\p$aonomast-decision$d20")
    assert found["t4"] == [
        "=100  1\\$81\\p$aMarsh, Al$4aut$0(DLC)n79000002$0http://id.loc.gov/authorities/names/n79000002",
        "=883  0\\$81\\p$aonomast-pseudonym$c0.9900$d20260102",
    ]
    assert found["long"] == ["=100  1\\$aKortner, Alma"]
    assert "T:long is written without its new links" in messages
    again = mentions(folder / "out.mrc", "T")
    assert [again[key][0].machine_process for key in ("t2", "t3")] == ["onomast-work", ""]
    if not shutil.which("yaz-marcdump"):
        lacking("yaz-marcdump")
    dump = subprocess.run(["yaz-marcdump", folder / "out.mrc"], capture_output=True, check=True).stdout
    assert (dump.count(b"\n001 "), dump.count(b"<!--")) == (10, 0)


def test_another_librarys_heading_through_the_cluster(folder):
    _, messages = run(folder, "titles", "write", "--to", "LC", "--changed-only", "-o", "out.xml")
    found = lines(pymarc.parse_xml_to_array(str(folder / "out.xml")))
    link = "$0(DLC)n79000001$0http://id.loc.gov/authorities/names/n79000001"
    assert found.keys() == {"t1", "t2", "t3", "t4", "long"}
    assert found["t1"][0] == f"=100  1\\$81\\p$aKortner, A. M.$d1950-$eauthor.{link}"
    assert found["long"][0] == f"=100  1\\$81\\p$aKortner, A. M.$d1950-{link}"
    assert "P:p1 is left out" in messages


def test_pica_gets_the_link_and_its_mark(folder):
    run(folder, "titles", "write", "--source", "P", "--format", "pica-plain", "-o", "out.pica")
    before, after = PICA.split("\n"), (folder / "out.pica").read_text("utf-8").split("\n")
    assert after.pop(4).startswith("028A $7gnd/118500001$dAlma$aKortner$BVerfasser$4aut$konomast-work 0.9975$v20")
    assert after.pop(4).startswith("028C $7gnd/118500001$dAlma$aKortner$E1950$4ill$konomast-work")
    assert after == before[:4] + before[6:]
    ((mention, _),) = mentions(folder / "out.pica", "P").values()
    assert (mention.name.plain, mention.machine_process) == ("Kortner, Alma", "onomast-work")
    assert mention.name.links == ("DNB:118500001",)


def test_a_mistaken_request_writes_no_file(folder):
    assert "no authority records" in run(folder, "titles", "write", "--to", "BNF", "-o", "no.mrc", code=1)[1]
    assert "No record could" in run(folder, "titles", "write", "--source", "P", "-o", "no.xml", code=1)[1]
    assert not list(folder.glob("no.*"))


def test_the_table_of_links(folder):
    rows = {row["record"]: list(row.values()) for row in table(folder, "title-links")}
    assert rows["t2"][:8] == ["T", "t2", "Kortner, Alma", "118500001", "DNB", "work", "0.9975", "linked"]
    assert rows["t4"][3:8] == ["n79000002", "LC", "pseudonym", "0.9900", "moved"]
    assert rows["d0"][2:4] == ["Oberlin, Sina", ""]
    assert "t1" not in rows
    assert "4  linked: work" in run(folder, "titles", "summary")[0].decode()


def test_works_and_drafts_are_exported(folder):
    works = {row["record"]: (row["work"], row["manifestation"]) for row in table(folder, "works")}
    assert works["t2"] == works["t3"]
    assert works["t2"][0] == works["p1"][0]
    assert works["t2"][1] != works["p1"][1]
    (draft,) = pymarc.MARCReader(run(folder, "export", "drafts", "--format", "marc")[0])
    assert (draft["024"]["a"], draft["046"]["s"], len(draft.get_fields("672"))) == (orcid(1), "2015", 5)
    assert draft["008"].data[33] == "c"

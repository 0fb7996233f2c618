"""ORCID's and Crossref's files, in the shapes of ORCID's record schema 3.0 and of Crossref's REST API."""

import gzip
import io
import json
import tarfile
import tracemalloc

import pytest
from onomast.cypher.store import Store
from onomast.loader.outside import load_outside
from onomast.loader.outside.crossref import read_papers
from onomast.loader.outside.documents import Skipped, streams
from onomast.loader.outside.orcid import read_researchers
from onomast.ontology.errors import UnreadableInputError
from onomast.ontology.outside import ClaimedWork, Paper, Researcher
from onomast.ontology.records import Name, Title
from title_cases import orcid, paper, researcher

SPACES = "record common person personal-details other-name activities employment education work history".split()  # noqa: SIM905
DECLARED = " ".join(f'xmlns:{name}="http://www.orcid.org/ns/{name}"' for name in SPACES)


def external(kind, value, relationship):
    parts = {"type": kind, "value": value, "relationship": relationship}
    inner = "".join(f"<common:external-id-{key}>{text}</common:external-id-{key}>" for key, text in parts.items())
    return f"<common:external-id>{inner}</common:external-id>"


def record(history=""):
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<record:record {DECLARED} path="/{orcid(1)}">
  <common:orcid-identifier><common:uri>https://orcid.org/{orcid(1)}</common:uri><common:path>{orcid(1)}</common:path>
  </common:orcid-identifier>
  <history:history>{history}</history:history>
  <person:person>
    <person:name visibility="public">
      <personal-details:given-names>Rúna</personal-details:given-names>
      <personal-details:family-name>van Eck</personal-details:family-name>
      <personal-details:credit-name>R. M. van Eck</personal-details:credit-name>
    </person:name>
    <other-name:other-names>
      <other-name:other-name visibility="public"><other-name:content>Runa Berg</other-name:content>
      </other-name:other-name>
      <other-name:other-name visibility="limited"><other-name:content>Kept Back</other-name:content>
      </other-name:other-name>
    </other-name:other-names>
  </person:person>
  <activities:activities-summary>
    <activities:educations><education:education-summary>
      <common:organization><common:name>Aalto University</common:name></common:organization>
    </education:education-summary></activities:educations>
    <activities:employments><activities:affiliation-group><employment:employment-summary visibility="public">
      <common:organization><common:name>Universität Bielefeld</common:name></common:organization>
    </employment:employment-summary></activities:affiliation-group></activities:employments>
    <activities:works><activities:group><work:work-summary visibility="public">
      <work:title><common:title>Glaciers</common:title><common:subtitle>A primer</common:subtitle></work:title>
      <common:external-ids>
        {external("doi", "https://doi.org/10.1234/ABC", "self")}{external("isbn", "9783658311063", "part-of")}
      </common:external-ids>
      <common:publication-date><common:year>2019</common:year></common:publication-date>
    </work:work-summary></activities:group></activities:works>
  </activities:activities-summary>
</record:record>""".encode()


def read(reader, path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return [
        item for stream in streams([path]) for item in ([stream] if isinstance(stream, Skipped) else reader(stream))
    ]


def test_orcids_public_data_file(tmp_path):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:gz") as archive:
        for name, content in ("a.xml", record()), ("error.xml", b"<error/>"), ("cut.xml", record()[:900]):
            member = tarfile.TarInfo(f"summaries/{name}")
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    found, error, cut = read(read_researchers, tmp_path / "summaries.tar.gz", packed.getvalue())
    assert found == Researcher(
        orcid(1),
        (Name("van Eck", "Rúna"), Name("van Eck", "R. M."), Name("Berg", "Runa")),
        ("Universität Bielefeld", "Aalto University"),
        (ClaimedWork(Title("Glaciers", "A primer", year=2019), ("10.1234/abc",)),),
    )
    assert "error.xml" in error.place
    assert "broken XML" in cut.cause


def test_a_deactivated_record_withdraws_what_it_said(tmp_path):
    content = record("<history:deactivation-date>2024-01-01T00:00:00Z</history:deactivation-date>")
    assert read(read_researchers, tmp_path / "a.xml", content) == [Researcher(orcid(1))]


def test_an_entity_is_not_read_from_disk(tmp_path):
    (tmp_path / "other.txt").write_text("Elsewhere")
    doctype = f'?>\n<!DOCTYPE r [<!ENTITY x SYSTEM "{(tmp_path / "other.txt").as_uri()}">]>'.encode()
    content = record().replace(b"?>", doctype, 1).replace(b"Runa Berg", b"&x;")
    assert "Elsewhere" not in repr(read(read_researchers, tmp_path / "a.xml", content))


def test_orcids_json_with_its_nulls(tmp_path):
    whole = researcher(2, "Pia", "Ganser", employers=["TU Wien"], works=[("Seide: ein Stoff", "10.1234/x")])
    whole["person"] |= {"other-names": None, "biography": None}
    whole["history"] = {"deactivation-date": None}
    hidden = {"orcid-identifier": {"path": orcid(3)}, "person": {"name": None}}
    lines = "\n".join([json.dumps(whole), json.dumps(hidden), '{"orcid-identifier": {"path": "1234"}}', "{broken"])
    first, second, invalid, broken = read(read_researchers, tmp_path / "a.jsonl", lines)
    work = ClaimedWork(Title("Seide", "ein Stoff"), ("10.1234/x",))
    assert first == Researcher(orcid(2), (Name("Ganser", "Pia"),), ("TU Wien",), (work,))
    assert second == Researcher(orcid(3))
    assert "no valid ORCID" in invalid.cause
    assert broken.place.endswith("line 4")


WORK = paper("10.1234/A", "Gerlach", "Nele", "10.1234/B")
WORK["author"].append({"name": "The Example Consortium", "sequence": "additional"})
WORK["reference"].append({"key": "ref9", "unstructured": "A book without a DOI"})
PAPER = Paper("10.1234/a", (Name("Gerlach", "Nele"),), ("10.1234/b",))


@pytest.mark.parametrize(
    "content",
    [
        json.dumps({"status": "ok", "message-type": "work", "message": WORK}),
        json.dumps({"status": "ok", "message-type": "work-list", "message": {"items": [WORK]}}, indent=1),
        gzip.compress(json.dumps({"items": [WORK]}, indent=1).encode()),
        "\ufeff" + json.dumps(WORK) + "\n\n",
        json.dumps([WORK], indent=1),
    ],
    ids=["work", "work-list", "dump", "lines", "array"],
)
def test_crossrefs_envelopes(tmp_path, content):
    assert read(read_papers, tmp_path / "a.json", content) == [PAPER]


def test_a_bad_work_does_not_cost_its_neighbours(tmp_path):
    found = read(read_papers, tmp_path / "a.json", json.dumps({"items": [{"DOI": 5}, {"title": ["x"]}, WORK]}))
    assert [each.place[-6:] for each in found[:2]] == ["item 1", "item 2"]
    assert found[2:] == [PAPER]


def test_reading_again_changes_nothing_and_a_wrong_file_is_an_error(tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "a.json").write_text(json.dumps([WORK, WORK]))
    with Store(tmp_path / "store", create=True) as store:
        assert [load_outside(store, "Crossref", [tmp_path / "in"]).stored for _ in range(2)] == [1, 0]
        with pytest.raises(UnreadableInputError, match="no ORCID records"):
            load_outside(store, "ORCID", [tmp_path / "in"])


def error_document(code, message):
    return (
        '<error:error xmlns:error="http://www.orcid.org/ns/error"><error:response-code>409</error:response-code>'
        f"<error:developer-message>{message}</error:developer-message><error:error-code>{code}</error:error-code>"
        "</error:error>"
    )


MERGED = f"This account is deprecated. Please refer to account: https://orcid.org/{orcid(2)}."


@pytest.mark.parametrize(
    ("name", "code", "message"),
    [
        (f"{orcid(1)}.xml", 9044, "The ORCID record is deactivated."),
        ("a.xml", 9018, f"The ORCID record is locked. ORCID https://orcid.org/{orcid(1)}"),
        ("a.xml", 9007, f"{MERGED} ORCID https://orcid.org/{orcid(1)}"),
        (f"{orcid(1)}.xml", 9007, MERGED),
    ],
)
def test_an_error_document_withdraws_the_record_that_it_stands_for(tmp_path, name, code, message):
    for content in error_document(code, message), json.dumps({"error-code": code, "developer-message": message}):
        assert read(read_researchers, tmp_path / name, content) == [Researcher(orcid(1))]


@pytest.mark.parametrize(("name", "code"), [("a.xml", 9007), (f"{orcid(1)}.xml", 9008)])
def test_neither_a_survivor_nor_a_record_with_another_error_is_withdrawn(tmp_path, name, code):
    [skipped] = read(read_researchers, tmp_path / name, error_document(code, MERGED))
    assert str(code) in skipped.cause


def test_the_members_of_an_archive_are_not_remembered(tmp_path):
    with tarfile.open(tmp_path / "summaries.tar", "w") as archive:
        for number in range(3000):
            archive.addfile(tarfile.TarInfo(f"summaries/{number}.xml"))
    tracemalloc.start()
    try:
        headers = [
            tracemalloc.take_snapshot().filter_traces([tracemalloc.Filter(True, tarfile.__file__)])
            for stream in streams([tmp_path / "summaries.tar"])
            if stream.name.endswith("/2999.xml")
        ]
    finally:
        tracemalloc.stop()
    assert sum(trace.size for trace in headers[0].traces) < 100_000

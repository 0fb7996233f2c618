"""VIAF's links file as evidence, and VIAF, Wikidata and ISNI numbers as ways to a cluster."""

import csv
import io

import pytest
from formats.distributed import LINKS, cluster
from onomast.cypher.store import Store
from onomast.cypher.stored.clusters import all_clusters
from onomast.linker import link
from onomast.linker.viaf_differences import viaf_differences
from onomast.loader import load
from onomast.loader.ingest.removal import drop
from onomast.ontology.errors import OnomastError
from onomast.publish import close_app, create_app

LC = (
    'id,name,dates\nn99000001,"Roe, Al",\nn99000002,"Quillfeather, Ottoline",1901-1980\nn99000003,"Ash, Bo",1700-1750\n'
)
DNB = 'id,name,dates\n11,"Roe, Al",\n12,"Quillfeather, Ottoline",1901-1980\n13,"Ash, Bo",1900-1950\n'


def loaded(store, source, text, **options):
    path = store.folder.parent / "file"
    path.write_text(text, encoding="utf-8")
    return load(store, source, [path], **options)


def published(store):
    """Each cluster's records, with the VIAF ids that they hold."""
    link(store)
    with store.reading() as graph:
        return {
            tuple(each.keys): {
                n.value for member in each.members for n in member.authority.identifiers if n.scheme == "viaf"
            }
            for each in all_clusters(graph)
            if each.members
        }


@pytest.mark.slow
def test_links_reach_records_that_come_before_or_after_and_can_be_taken_back(store):
    loaded(store, "LC", LC)
    link(store)
    report = loaded(store, "VIAF", LINKS)
    assert (report.read, report.stored, report.persons, report.other) == (5, 4, 0, 1)
    assert published(store)["LC:n99000001",] == {"71"}
    loaded(store, "DNB", DNB)
    assert published(store) == {
        ("DNB:11", "LC:n99000001"): {"71"},  # on VIAF's evidence
        ("DNB:12", "LC:n99000002"): {"72", "73"},  # in spite of it
        ("DNB:13",): {"74"},
        ("LC:n99000003",): {"74"},
    }
    assert loaded(store, "VIAF", LINKS.rstrip() + "\n" + LINKS).stored == 0
    newer = LINKS.replace("/73\t", "/72\t").replace("http://viaf.org/viaf/74\tDNB|13\n", "")
    with pytest.raises(OnomastError, match="would delete"):
        loaded(store, "VIAF", LINKS.splitlines()[0], replace=True)
    assert loaded(store, "VIAF", newer, replace=True).swept == 1
    found = published(store)
    assert (found["DNB:12", "LC:n99000002"], found["DNB:13",]) == ({"72"}, set())
    assert drop(store, "VIAF").viaf_links == 9
    found = published(store)
    assert not any(found.values())
    assert ("DNB:11",) in found


@pytest.mark.parametrize("neo4j_uri", [None])
def test_the_three_files_serve_as_sources(store, onomast):
    loaded(store, "LC", LC)
    assert loaded(store, "VIAF", LINKS, only_linked=True).unlinked == 1
    loaded(store, "DNB", DNB)
    loaded(store, "VIAF", LINKS)
    link(store)
    app = create_app(store, "http://localhost")
    try:
        get = app.test_client().get
        home = get("/viaf/sourceID/LC|n99000001").location
        for sid in ("VIAF|71", "WKP%7CQ1", "ISNI|0000+0001+2282+8149"):
            assert get(f"/viaf/sourceID/{sid}").location == home
        assert get("/viaf/sourceID/VIAF|71/rdf.xml").location == f"{home}/rdf.xml"
        assert [get(f"/viaf/{path}").status_code for path in ("sourceID/VIAF|74", "sourceID/VIAF|1", "71")] == [
            300,
            404,
            404,
        ]
        assert get("/translate?name=n99000001&from=LC&to=WKP").text == "Q1\n"
    finally:
        close_app(app)

    def table(*arguments):
        return list(csv.DictReader(io.StringIO(onomast(*arguments).stdout), delimiter="\t"))

    rows = table("translate", "--from", "VIAF", "--to", "DNB", "71", "http://viaf.org/viaf/72", "74", "1")
    assert [row["record"] or row["status"] for row in rows] == ["11", "12", "ambiguous", "unknown"]
    beacon = onomast("export", "beacon", "--source", "VIAF", "--base-url", "http://localhost").stdout
    assert "#PREFIX: http://viaf.org/viaf/\n" in beacon
    assert f"\n71||{home.rpartition('/')[2]}\n" in beacon
    rows = table("export", "viaf-differences")
    assert [(row["record_a"], row["joined_by"], row["viaf_a"], row["viaf_b"]) for row in rows] == [
        ("DNB:12", "Onomast", "73", "72"),
        ("DNB:13", "VIAF", "74", "74"),
    ]
    assert all("1900" in row["evidence"] or "1901" in row["evidence"] for row in rows)


def test_a_loaded_cluster_may_differ_too(tmp_path):
    with Store(tmp_path / "store", create=True) as store:
        loaded(store, "LC", LC)
        loaded(store, "VIAF", cluster(1, members=["LC|n  99000003"]))
        link(store)
        with store.reading() as graph:
            (found,) = viaf_differences(graph)
    assert (found.case.left.key, found.case.right.key, found.viaf_ids) == ("LC:n99000003", "VIAF:71", ("71", "71"))

"""Related records stay apart in `link`, and are related to each other afterwards."""

import pytest
from onomast.cypher.store import Store
from onomast.cypher.stored.clusters import all_clusters
from onomast.linker.identities import related_identities, related_identities_of, titles_of
from onomast.linker.pipeline.steps import link
from onomast.linker.pseudonyms.steps import move_titles
from records import load_records, person, title


def traces(name, dates="", rest=""):
    return f"500  1\\$a{name}" + f"$d{dates}" * bool(dates) + rest


def cites(text):
    return f"672  \\0$a{text}"


LISTED, TWAIN = "$wnnnc", "1835-1910"
FIRST = [
    # One record lists all identities, without numbers; the others point only to it.
    person(
        "twain",
        "Twain, Mark",
        traces("Clemens, Samuel Langhorne", TWAIN, LISTED),
        traces("Snodgrass, Quintus Curtius", "", LISTED),
        traces("Conte, Louis de", TWAIN, LISTED),
        cites("Roughing it"),
        dates=TWAIN,
    ),
    person("clemens", "Clemens, Samuel Langhorne", traces("Twain, Mark", TWAIN, LISTED), dates=TWAIN),
    person("snodgrass", "Snodgrass, Quintus Curtius", traces("Twain, Mark", TWAIN, LISTED), dates=TWAIN),
    # Bare, reciprocal, and alike in all but the forename.
    person("karen", "Blixen, Karen", traces("Blixen, Tania"), cites("Den afrikanske farm"), dates="1885-1962"),
    person("tania", "Blixen, Tania", traces("Blixen, Karen"), cites("Den afrikanske farm"), dates="1885-1962"),
    person(
        "banks",
        "Banks, Iain",
        traces("Banks, Iain M.", "", "$wr$iAlternate identity:"),
        cites("The wasp factory"),
        dates="1954-2013",
    ),
    person(
        "banks-m",
        "Banks, Iain M.",
        traces("Banks, Iain", "", "$wr$iReal identity:"),
        cites("Consider Phlebas"),
        dates="1954-2013",
    ),
    # A shared pseudonym: declared, known only from its writers, and bare.
    person("queen", "Queen, Ellery", traces("Dannay, Frederic", "", "$4nawi"), traces("Lee, Manfred B.", "", "$4nawi")),
    person("dannay", "Dannay, Frederic", traces("Queen, Ellery", "", "$4pseu"), dates="1905-1982"),
    person("lee", "Lee, Manfred B.", traces("Queen, Ellery", "", "$4pseu"), dates="1905-1971"),
    person("kepler", "Kepler, Lars"),
    person("alexander", "Ahndoril, Alexander", traces("Kepler, Lars", "", "$0kepler$4pseu")),
    person("coelho", "Coelho, Alexandra", traces("Kepler, Lars", "", "$0kepler$4pseu")),
    person("french", "French, Nicci", traces("Gerrard, Nicci"), traces("French, Sean")),
    person("gerrard", "Gerrard, Nicci", traces("French, Nicci")),
    person("sean", "French, Sean", traces("French, Nicci")),
    # No identities: relatives, an unanswered tracing, and what nobody has disclosed.
    person("thomas", "Mann, Thomas", traces("Mann, Heinrich", "", "$0heinrich$4bezf"), dates="1875-1955"),
    person("heinrich", "Mann, Heinrich", traces("Mann, Thomas"), dates="1871-1950"),
    person("pupil", "Eckermann, Johann Peter", traces("Twain, Mark", TWAIN)),
    person("ferrante", "Ferrante, Elena", cites("L'amica geniale"), dates="1953-"),
    person("other", "Rossi, Anna", cites("L'amica geniale"), dates="1953-"),
    # Of two namesakes, the one that answers.
    person("bachman", "Bachman, Richard", traces("King, Stephen", "", "$4nawi")),
    person("king", "King, Stephen", traces("Bachman, Richard", "", "$4pseu")),
    person("king-economist", "King, Stephen"),
    title("t1", "Roughing it", "Clemens, Samuel Langhorne$0clemens", fields=["264  \\1$c1872"]).replace(
        "Roughing it", "Roughing it$cMark Twain"
    ),
    title("t2", "Letters home$cSamuel L. Clemens", "Clemens, Samuel Langhorne$0clemens", fields=["264  \\1$c1917"]),
    title("t3", "The Roman hat mystery$cEllery Queen", "Queen, Ellery$0queen"),
    title("t4", "The golden summer$cFrederic Dannay", "Dannay, Frederic$0dannay"),
    title("t5", "Radio plays$cManfred B. Lee", "Lee, Manfred B.$0lee"),
]
SECOND = [
    person("twain", "Twain, Mark", "400  1\\$aClemens, Samuel Langhorne", cites("Roughing it"), dates=TWAIN),
    person("tania", "Blixen, Tania", "400  1\\$aBlixen, Karen", cites("Den afrikanske farm"), dates="1885-1962"),
    person(
        "banks",
        "Banks, Iain",
        traces("Banks, Iain M.", "", "$0banks-m$4pseu"),
        cites("The wasp factory"),
        dates="1954-2013",
    ),
    person(
        "banks-m",
        "Banks, Iain M.",
        traces("Banks, Iain", "", "$0banks$4nawi"),
        cites("Consider Phlebas"),
        dates="1954-2013",
    ),
]


@pytest.fixture(scope="module")
def linked(tmp_path_factory, module_neo4j_uri):
    with Store(tmp_path_factory.mktemp("identities") / "store", neo4j=module_neo4j_uri, create=True) as store:
        load_records(store, "A", *FIRST)
        load_records(store, "B", *SECOND)
        link(store)
        move_titles(store)
        with store.reading() as graph:
            yield store, graph, {key: cluster for cluster in all_clusters(graph) for key in cluster.keys}


def related(linked, key):
    store, graph, clusters = linked
    return related_identities(graph, store.settings.sources, clusters[key])


def relations(linked, key):
    return {each.record or each.name.plain: each.relation.value for each in related(linked, key)}


@pytest.mark.parametrize(
    "keys",
    [
        ["A:twain", "B:twain"],
        ["A:clemens"],
        ["A:tania", "B:tania"],
        ["A:karen"],
        ["A:banks", "B:banks"],
        ["A:banks-m", "B:banks-m"],
        ["A:queen"],
    ],
)
def test_each_identity_links_on_its_own(linked, keys):
    assert linked[2][keys[0]].keys == keys


def test_a_single_record_is_related_to_the_rest_through_its_cluster(linked):
    found = {each.name.plain: each for each in related(linked, "B:twain")}
    assert set(found) == {"Clemens, Samuel Langhorne", "Snodgrass, Quintus Curtius", "Conte, Louis de"}
    clemens = found["Clemens, Samuel Langhorne"]
    assert (clemens.cluster, clemens.stated_by) == (linked[2]["A:clemens"].id, ("A:twain",))
    assert (found["Conte, Louis de"].cluster, found["Conte, Louis de"].record) == (None, "")


def test_identities_meet_through_the_record_that_lists_them(linked):
    assert [(each.record, each.stated_by) for each in related(linked, "A:clemens")] == [
        ("A:snodgrass", ()),
        ("A:twain", ("A:clemens",)),
    ]


def test_two_libraries_that_state_one_relation_give_it_once(linked):
    (found,) = related(linked, "A:banks")
    assert (found.relation, found.stated_by) == ("pseudonym", ("A:banks", "B:banks"))
    assert relations(linked, "B:banks-m") == {"A:banks": "real name"}


def test_bare_tracings_count_only_if_answered(linked):
    assert relations(linked, "A:karen") == {"A:tania": "other identity"}
    assert relations(linked, "A:pupil") == {}


@pytest.mark.parametrize("key", ["A:thomas", "A:heinrich", "A:ferrante", "A:other", "A:king-economist"])
def test_nothing_is_inferred(linked, key):
    assert relations(linked, key) == {}


def test_a_heading_means_the_namesake_that_answers(linked):
    assert relations(linked, "A:bachman") == {"A:king": "real name"}


def test_a_shared_pseudonym_never_joins_its_writers(linked):
    assert relations(linked, "A:dannay") == {"A:queen": "shared pseudonym"}
    assert [(each.record, each.writer) for each in related(linked, "A:queen")] == [("A:dannay", True), ("A:lee", True)]
    assert list(relations(linked, "A:alexander")) == ["A:kepler"]
    assert list(relations(linked, "A:gerrard")) == ["A:french"]


def test_a_cluster_without_tracings_costs_no_query(linked):
    store, _, clusters = linked
    assert related_identities(None, store.settings.sources, clusters["A:ferrante"]) == []
    assert related_identities(None, store.settings.sources, clusters["A:thomas"]) == []


def test_a_page_of_clusters_gives_what_each_gives_alone(linked):
    store, graph, clusters = linked
    alone = {cluster.id: found for key, cluster in clusters.items() if (found := related(linked, key))}
    assert related_identities_of(graph, store.settings.sources, clusters.values()) == alone


def test_titles_of_one_identity_or_of_all(linked):
    store, graph, clusters = linked

    def held(key, **options):
        return [each.record.id for each in titles_of(store, graph, clusters[key], **options)]

    assert (held("A:clemens"), held("B:twain")) == (["t2"], ["t1"])
    assert held("A:clemens", all_identities=True) == held("A:snodgrass", all_identities=True) == ["t2", "t1"]
    assert held("A:dannay", all_identities=True) == ["t3", "t4"]
    assert held("A:queen", all_identities=True) == ["t3"]

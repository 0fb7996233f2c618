"""Records that should be split."""

import csv
import io

import pytest
from onomast.linker.pseudonyms.splits import names_of, split_of, splits
from onomast.ontology.records import Authority, Mention, Name, Relation, Title, TitleRecord
from pseudonym_cases import Book, Person, identities, judged, load_cases, outcome

beets = Person("beets", "Beets, Nicolaas", "1814-1903", ("Beets, Nikolaus", ("Hildebrand", "pseu"), ("Crito", "pseu")))
orwell = Person("orwell", "Orwell, George", "1903-1950", (("Blair, Eric Arthur", "nawi"),))
BEETS = [
    beets,
    Book("camera", beets, "Camera obscura", "van Hildebrand", 1839),
    Book("camera-2", beets, "Camera obscura", "", 1851),
    Book("uren", beets, "Stichtelijke uren", "door Nicolaas Beets", 1848),
    Book("bare", beets, "Verscheidenheden"),
]


def name(text, relation=Relation.UNSTATED):
    surname, _, forenames = text.partition(", ")
    return Name(surname, forenames, relation=relation)


@pytest.mark.parametrize(
    ("heading", "variant", "relation", "distinct"),
    [
        ("Čajkovskij, Pëtr Ilʹič", "Tschaikowsky, Peter", "", False),
        ("Zinov'ev, Grigorij", "Sinowjew, G.", "", False),
        ("Dostoevskij, Fëdor", "Достоевский, Фёдор", "", False),
        ("Ovid", "Ovidius Naso, Publius", "", False),
        ("Clinton, Bill", "Clinton, William Jefferson", "", False),
        ("Wolf, Christa", "Ihlenfeld, Christa", "", False),
        ("Wolf, Christa", "Ihlenfeld, Margarete", "earlier name", False),
        ("Lewis, Clive Staples", "Lewis, C. S.", "pseudonym", False),
        ("Blixen, Karen", "Blixen, Tania", "pseudonym", True),
        ("Twain, Mark", "Clemens, Samuel", "", True),
    ],
)
def test_a_spelling_or_a_changed_name_is_no_other_identity(heading, variant, relation, distinct):
    record = Authority("X", "1", name(heading), (name(variant, Relation(relation)),))
    assert len(names_of(record)) == 1 + distinct


def test_only_a_writer_with_titles_under_two_names_is_found(store):
    hidden = Person("hidden", "Hoffmann, Ferenc", variants=(("Kishon, Ephraim", "pseu"),))
    spelt = Person("spelt", "Čechov, Anton", variants=("Tschechow, Anton", "Chekhov, Anton"))
    king, bachman = identities(
        Person("king", "King, Stephen", variants=(("Bachman, Richard", "pseu"),)), Person("bachman", "Bachman, Richard")
    )
    load_cases(
        store,
        *BEETS,
        *(orwell, hidden, spelt, king, bachman),
        Book("1984", orwell, "Nineteen eighty-four", "George Orwell"),
        Book("farm", orwell, "Animal farm", "George Orwell (Eric Blair)"),
        Book("canal", hidden, "Der Blaumilchkanal", "Ephraim Kishon"),
        Book("tiere", hidden, "Kishons beste Tiergeschichten"),
        Book("gull", spelt, "The seagull", "Anton Chekhov"),
        Book("vanya", spelt, "Onkel Wanja", "Anton Tschechow"),
        Book("it", king, "It", "Stephen King"),
        Book("rage", king, "Rage", "Richard Bachman"),
    )
    with store.reading() as graph:
        (split,) = splits(graph, store.settings.sources)
    assert [(each.heading.plain, each.kind, [title.record for title in each.titles]) for each in split.identities] == [
        ("Beets, Nicolaas", "real name", ["MARC:bare", "MARC:uren"]),
        ("Hildebrand", "pseudonym", ["MARC:camera", "MARC:camera-2"]),
    ]


@pytest.mark.parametrize(("language", "split"), [("eng", True), ("jpn", False)])
def test_an_uncoded_name_counts_only_beside_another_in_one_language(language, split):
    record = Authority("X", "1", name("Hsu, Francis"), (name("Kyo, Rōkō"),))
    titles = {
        f"X:{text}": TitleRecord("X", text, (Title(text),), text, (Mention(record.heading, "main"),), languages=(code,))
        for text, code in (("Francis Hsu", "eng"), ("Rōkō Kyo", language))
    }
    assert bool(split_of(record, names_of(record), {key: {0} for key in titles}, titles)) == split


@pytest.mark.parametrize(("source", "form"), [("MARC", "marcxml"), ("PICA", "pica-plain")])
@pytest.mark.one_engine
def test_the_drafts_can_be_loaded_and_the_titles_then_move(store, onomast, tmp_path, source, form):
    load_cases(store, *BEETS, source=source)
    rows = list(csv.DictReader(io.StringIO(onomast("export", "splits").stdout), delimiter="\t"))
    assert [(row["identity"], row["title"], row["status"]) for row in rows] == [
        ("beets", "Verscheidenheden", "undecidable"),
        ("beets", "Stichtelijke uren", "right already"),
        ("draft-beets-1", "Camera obscura", "moved"),
        ("draft-beets-1", "Camera obscura", "moved"),
    ]

    onomast("export", "splits", "--format", form, "-o", "drafts")
    text = (tmp_path / "drafts").read_text("utf-8")
    assert text.count("Weitere Titel ggf. auch unter" if source == "PICA" else "Further titles") == 2
    assert (text.count("Hildebrand"), text.count("Crito")) == (2, 1)

    onomast("load", "--source", source, "drafts")
    found = judged(store)
    assert [outcome(found[row["title_record"]][0])[0] for row in rows] == [row["status"] for row in rows]
    assert found[f"{source}:camera"][0].authority == f"{source}:draft-beets-1"
    with store.reading() as graph:
        assert list(splits(graph, store.settings.sources)) == []

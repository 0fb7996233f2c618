"""Whatever the way to a state, the clusters are those of loading that state afresh."""

import contextlib
import random
from itertools import permutations, product

import pytest
from graph_model import check_model, rows, without_ids
from msgspec.structs import replace
from onomast.cypher.bookkeeping import TERM
from onomast.cypher.state import read_state
from onomast.cypher.store import Store
from onomast.cypher.stored.clusters import all_clusters, cluster, survivor
from onomast.linker.core.decisions import all_decisions, decide, in_force, withdraw
from onomast.linker.core.profile import LinkOptions
from onomast.linker.core.rarity import count_sources, overlap
from onomast.linker.core.run import LinkState
from onomast.linker.pipeline import comparisons
from onomast.linker.pipeline.steps import link
from onomast.loader.ingest.removal import drop
from onomast.ontology.errors import NotFoundError, OnomastError
from records import load_records, members, person, title

NAMES = ["Marlow, Ida", "Marlow, I.", "Marlow, Ida Jane", "Quill, Otto", "Quill, O.", "Renn, Ada", "Sole, Max"]
TITLES = ["The silent cartographer", "Salt roads of the north", "A grammar of tides", "Poems", "Winter orchards"]
NUMBERS = ["1", "2", "3", "4", "5"]
SOURCES = "ABC"


def some_record(chance, source):
    """Its slot, and its text. Few values, so that records meet, part and cite each other all the time."""
    number, other = chance.sample(NUMBERS, 2)
    roll = chance.random()
    if roll < 0.45:
        fields = [f"672  \\0$a{text}" for text in chance.sample(TITLES, chance.choice([0, 0, 1]))]
        fields += [f"035  \\\\$z({source}){other}"] * (chance.random() < 0.08)
        fields += [f"500  1\\$wr$iPseudonym:$a{chance.choice(NAMES)}$0({source}){other}"] * (chance.random() < 0.2)
        dates = chance.choice(["", "", "", "1901-1980", "1901-", "1850-1910"])
        return ("person", number), person(number, chance.choice(NAMES), *fields, dates=dates)
    if roll < 0.55:
        moved = [f"682  \\\\$0({source}){other}"] * chance.randrange(2)
        return ("person", number), person(number, "Gone", *moved, status="x" if moved else "d")
    names = [f"{chance.choice(NAMES)}$0({source}){n}" for n in chance.sample(NUMBERS, chance.randint(1, 3))]
    text = chance.choice([*TITLES, f"Study {source}{number}", f"Notes {source}{other}"])
    fields = [f"264  \\1$b{chance.choice(['Hogarth', 'Faber'])}$c1950"]
    return ("title", number), title(number, text, *names, fields=fields, status="d" if roll > 0.93 else "n")


def content(store):
    """All that is published and derived, except ids and times."""
    with store.reading() as graph:
        clusters = {
            tuple(each.keys): (each.members, [replace(link, date="") for link in each.links])
            for each in all_clusters(graph)
            if each.members
        }
        check_model(graph)
        tables = without_ids(graph) | {"terms": [row for row in rows(graph, TERM) if row[1]]}
    return clusters, tables


def bystanders(count):
    """Persons whom no step changes. In every source, they hold the sources' overlap steady, as in a large store."""
    names = ["".join(parts).title() for parts in product(["ka", "lo", "mir", "sen", "tu", "bar", "vi"], repeat=2)]
    return {("person", f"b{n}"): person(f"b{n}", f"{names[n]}, Una", dates=f"{1700 + n}-") for n in range(count)}


def overlaps(store):
    """Those that the last run scored with. They may rest on an estimate, which must agree with a new count."""
    with store.reading() as graph:
        kept = read_state(graph, LinkState).census
        counted = count_sources(graph, kept, afresh=True)
    pairs = list(permutations(kept.sources, 2))
    assert [overlap(kept, *pair) for pair in pairs] == [overlap(counted, *pair) for pair in pairs]
    return tuple(overlap(kept, *pair) for pair in pairs)


def assert_as_if_fresh(store, folder, final, options=None):
    with Store(folder, create=True) as fresh:
        for source in reversed(final):
            load_records(fresh, source, *final[source].values())
        for number, entry in enumerate(store.journal.entries("decisions"), 1):
            fresh.journal.append("decisions", number, entry)
        link(fresh, options)
        assert content(store) == content(fresh)


def play(store, folder, seed, steps, options, crowd):
    """Returns the report of each run, with the overlaps that it left."""
    chance = random.Random(seed)
    final = {source: bystanders(crowd) for source in SOURCES}
    published = set()
    runs = []
    for number in range(steps):
        for source in SOURCES if number == 0 else chance.sample(SOURCES, chance.randint(1, 2)):
            records = [some_record(chance, source) for _ in range(14 if number == 0 else chance.randint(1, 3))]
            first = list(final[source].values()) if number == 0 else []
            final[source].update(records)
            load_records(store, source, *first, *(text for _, text in records))
        with contextlib.suppress(OnomastError):
            if chance.random() < 0.4:
                pair = (f"{chance.choice(SOURCES)}:{chance.choice(NUMBERS)}" for _ in "ab")
                decide(store, chance.choice(["same", "different"]), *pair)
            elif chance.random() < 0.2 and (standing := in_force(all_decisions(store))):
                withdraw(store, chance.choice(standing).number)
        runs.append((link(store, options), overlaps(store)))
        published |= members(store).keys()

    assert_as_if_fresh(store, folder, final, options)
    with store.reading() as graph:
        assert all(survivor(graph, cluster(graph, number)).successor is None for number in published)
    assert published == set(range(1, len(published) + 1))
    return runs


@pytest.mark.parametrize(
    ("seed", "options", "crowd"),
    [
        pytest.param(1, LinkOptions(), 0, marks=pytest.mark.one_engine),
        (2, LinkOptions(accept_probable=True), 40),
        pytest.param(3, LinkOptions(profile="2006"), 40, marks=pytest.mark.one_engine),
    ],
)
@pytest.mark.slow
def test_any_sequence_ends_as_a_fresh_load_does(store, tmp_path, monkeypatch, seed, options, crowd):
    # Take the path of a large store too, where a change is a small part.
    monkeypatch.setattr(comparisons, "_FEW", seed - 1)
    runs = play(store, tmp_path / "fresh", seed, 6, options, crowd)
    reports, found = zip(*runs, strict=True)
    if crowd:
        # A full run would hide what the partial ones before it got wrong.
        assert all(0 < report.examined < crowd for report in reports[1:])
    else:
        assert len(set(found)) > 1, "the overlap should leave its band on the way"


@pytest.mark.one_engine
@pytest.mark.slow
def test_an_untouched_pair_is_scored_again_when_the_overlap_leaves_its_band(store, tmp_path):
    final = {"A": bystanders(45), "B": bystanders(1)}
    for source, records in final.items():
        load_records(store, source, *records.values())
    link(store)
    before = overlaps(store)
    final["B"] = bystanders(45)
    assert load_records(store, "B", *final["B"].values()).stored == 44
    link(store)
    assert overlaps(store) != before
    assert_as_if_fresh(store, tmp_path / "fresh", final)


def disturb(chance, store, held):
    """One load, drop, decision or withdrawal, for a source of the store or for a new one."""
    source, roll = chance.choice([*SOURCES, "AA"]), chance.random()
    with contextlib.suppress(OnomastError):
        if roll < 0.45:
            records = dict(some_record(chance, source) for _ in range(chance.randint(1, 5)))
            load_records(store, source, *records.values())
        elif roll < 0.55:
            drop(store, source)
        elif roll < 0.9:
            left, right = chance.sample(held, 2)
            ruling = chance.choice(["same", "same", "different"])
            decide(store, ruling, left, right, detached=left if ruling == "different" else "")
        elif standing := in_force(all_decisions(store)):
            withdraw(store, chance.choice(standing).number)


def go_round(store, seed, steps):
    chance = random.Random(seed)
    original = {source: {} for source in SOURCES}
    # The sources come one by one, so that ids are made for some records and joined by others.
    for source in chance.sample(SOURCES, 3):
        for number in NUMBERS:
            works = [f"672  \\0$a{text}" for text in chance.sample(TITLES[:3], chance.randint(1, 2))]
            original[source][number] = person(number, chance.choice(NAMES[2:]), *works, dates="1901-1980")
        load_records(store, source, *original[source].values())
        link(store)
    before = members(store)
    for _ in range(steps):
        for _ in range(2):
            disturb(chance, store, sorted(key for keys in before.values() for key in keys))
        link(store)
    assert members(store) != before

    for decision in in_force(all_decisions(store)):
        withdraw(store, decision.number)
    for source in chance.sample([*SOURCES, "AA"], 4):
        with contextlib.suppress(NotFoundError):
            drop(store, source)
        if source in original:
            load_records(store, source, *original[source].values())
        if chance.random() < 0.5:
            link(store)
    link(store)
    assert members(store) == before


@pytest.mark.slow
def test_any_sequence_that_ends_where_it_began_leaves_every_record_at_its_id(store):
    go_round(store, seed=2, steps=6)

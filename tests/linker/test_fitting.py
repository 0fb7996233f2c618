import pytest
from onomast.linker.core.profile import LinkOptions
from onomast.linker.kinds.person.fitting import fit
from onomast.linker.kinds.person.training_sample import sample_of
from onomast.linker.kinds.person.weights import parse_weights, read_weights, shipped_weights, weights_text
from onomast.linker.pipeline.steps import link
from onomast.ontology.errors import OnomastError
from records import load_records, members, person

pytestmark = pytest.mark.one_engine
SURNAMES = [f"{a}{b}berg" for a in ("Kal", "Dor", "Min", "Rus", "Pet", "Zan") for b in ("la", "mo", "ru", "di", "ke")]


@pytest.mark.slow
def test_labels_teach_that_a_file_has_its_years_of_birth_wrong(store):
    for source, born in ("A", "1950-"), ("B", "1951-"):
        load_records(store, source, *(person(n, f"{name}, Ada", dates=born) for n, name in enumerate(SURNAMES)))
    link(store)
    labels = {f"{source}:{n}": name for n, name in enumerate(SURNAMES) for source in "AB"}
    with store.reading() as graph:
        sample = sample_of(graph, labels)
        strangers = sample_of(graph, {key: key for key in labels})
    weights = fit([sample], shipped_weights())
    assert weights["birth.one_year"] > shipped_weights()["birth.one_year"]
    assert weights["title.rarest"] == shipped_weights()["title.rarest"]
    link(store, LinkOptions(accept_probable=True, weights=weights_text(weights, "")))
    assert sorted(members(store).values()) == sorted([f"A:{n}", f"B:{n}"] for n in range(len(SURNAMES)))
    with pytest.raises(OnomastError, match="no candidate pair"):
        fit([strangers], shipped_weights())


def test_the_file_keeps_every_weight():
    assert read_weights(weights_text(shipped_weights(), "Two\nlines")) == shipped_weights()


@pytest.mark.slow
def test_the_command_writes_weights_that_link_accepts(onomast, tmp_path):
    gold, weights, records = (tmp_path / name for name in ("gold.tsv", "weights.toml", "records.mrk"))
    records.write_text(person(1, "Lind, Ada", dates="1950-"))
    gold.write_text("person\tsource\trecord\n1\tA\t1\n1\tB\t1\n")
    for source in "AB":
        onomast("load", "--source", source, records)
    assert "Run `onomast link`" in onomast("fit", gold, "-o", weights, code=1).stderr
    assert not weights.exists()
    onomast("link")
    onomast("fit", gold, "-o", weights)
    assert parse_weights(weights.read_text()).keys() == shipped_weights().keys()
    onomast("link", "--weights", weights)

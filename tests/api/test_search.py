import shutil
import subprocess
import sys
import unicodedata

import pytest
from api_support import id_of
from hypothesis import given, settings
from hypothesis import strategies as st
from onomast.cypher.store import Store
from onomast.linker.pipeline.steps import link
from onomast.publish.search import SearchIndex
from onomast.publish.search.words import words
from records import load_records, person, title

NAMES = {
    "m1": person("m1", "Müller, Jürgen", dates="1901-1980"),
    "m2": person("m2", "Müller, Jürgen Peter", "024  7\\$a0000-0002-1825-0097$2orcid", dates="1950-"),
    "m3": person("m3", "Müllerschön, Eva", "400  1\\$aMüller"),
    "c1": person("c1", "Чехов, Антон Павлович", dates="1860-1904"),
    "j1": person("j1", "村上, 春樹", "400  1\\$aムラカミ, ハルキ"),
    "z1": person("z1", "毛澤東"),
    "k1": person("k1", "한강"),
    "k2": person("k2", "박선희"),
    "z2": person("z2", "Hsieh, Ping-ying"),
    "w1": person("w1", "Guillelmus de Alvernia"),
    "a1": person("a1", "محفوظ, نجيب"),
    "h1": person("h1", "עוז, עמוס"),
    "g1": person("g1", "Καζαντζάκης, Νίκος"),
    "d1": person("d1", "De la Mare, Walter", "400  1\\$aRamal, Walter", "024  7\\$a0000 0001 2125 127X$2isni"),
    "s1": person("s1", "Shakespeare, William"),
    "o1": person("o1", "O'Brien, Łucja"),
}


@pytest.fixture(scope="module")
def named(tmp_path_factory):
    with Store(tmp_path_factory.mktemp("names"), create=True) as store:
        books = [title(f"t{n}", f"Book {n}", "Müller, Jürgen Peter$0(A)m2") for n in range(3)]
        books += [title(f"e{n}", f"Essay {n}", "Müllerschön, Eva$0(A)m3") for n in range(9)]
        load_records(store, "A", *NAMES.values(), *books)
        load_records(store, "LC", person("n79021164", "Shakespear, Olivia"))
        link(store)
        keys = {id_of(store, f"A:{key}"): key for key in NAMES} | {id_of(store, "LC:n79021164"): "lc"}
        yield SearchIndex(store, "https://names.example.org"), keys


def found(named, text, **options):
    index, keys = named
    return [keys[number] for number in index.search(text, **options).ids]


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("JURGEN MULLER", "m1"),
        (unicodedata.normalize("NFD", "Müller, Jürgen"), "m1"),
        ("juergen mueller 1901", "m1"),
        ("Müller, Jürgen, 1901-1980", "m1"),
        ("jür pet mül", "m2"),
        ("чехов", "c1"),
        ("anton chekhov", "c1"),
        ("Tschechow", "c1"),
        ("村上春樹", "j1"),
        ("村上", "j1"),
        ("村上春树", "j1"),
        ("むらかみはるき", "j1"),
        ("ﾑﾗｶﾐ", "j1"),
        ("murakami haruki", "j1"),
        ("mao zedong", "z1"),
        ("毛, 澤東", "z1"),
        (unicodedata.normalize("NFD", "한 강"), "k1"),
        ("نَجِيب مَحْفُوظ", "a1"),
        ("עָמוֹס עוֹז", "h1"),
        ("ΚΑΖΑΝΤΖΑΚΗΣ", "g1"),
        ("delamare", "d1"),
        ("Park Sun-hee", "k2"),
        ("謝冰瑩", "z2"),
        ("Xie, Bingying", "z2"),
        ("William of Auvergne", "w1"),
        ("walter ramal", "d1"),
        ("obrien lucja", "o1"),
        ("O’Brien", "o1"),
        ("Wiliam Shakespaere", "s1"),
        ("Shaksepaere", "s1"),
        ("A:c1", "c1"),
        ("c1", "c1"),
        ("LC|n  79021164", "lc"),
        ("n 79-21164", "lc"),
        ("https://id.loc.gov/authorities/names/n79021164", "lc"),
        ("https://names.example.org/viaf/sourceID/LC%7Cn++79021164#skos:Concept", "lc"),
        ("0000 0001 2125 127X", "d1"),
        ("https://isni.org/isni/000000012125127X", "d1"),
        ("0000-0002-1825-0097", "m2"),
    ],
)
def test_a_person_is_found_first(named, text, first):
    assert found(named, text)[0] == first


def test_an_exact_heading_is_on_top_and_then_the_best_known(named):
    assert found(named, "jürgen müller") == ["m1", "m2"]
    assert found(named, "müller") == ["m3", "m2", "m1"]
    assert found(named, "müller", headings_only=True) == ["m2", "m1", "m3"]


def test_suggestions_take_a_beginning_for_as_good_as_a_word(named):
    index, keys = named
    assert [keys[number] for number in index.suggest("mül", 2)] == ["m3", "m2"]


def test_near_spellings_come_only_when_nobody_has_the_name(named):
    assert found(named, "shakespeare") == ["s1"]
    assert not named[0].search("shakespeare").approximate
    assert named[0].search("shakespaere").approximate
    assert found(named, "shakespeare", sources=["LC"]) == []
    assert found(named, "qwxzyk") == found(named, "?!") == []


def test_ids_are_found_only_as_this_services_own(named):
    number = next(number for number, key in named[1].items() if key == "c1")
    assert found(named, str(number))[0] == "c1"
    assert found(named, f"https://names.example.org/viaf/{number}/") == ["c1"]
    assert found(named, f"http://viaf.org/viaf/{number}") == []


def test_filters(named):
    assert found(named, "shakesp", sources=["lc"]) == ["lc"]
    assert found(named, "müller", period=(1900, 1920)) == ["m1"]
    assert found(named, "müller", period=(1990, None)) == ["m2"]
    assert found(named, "", period=(None, 1900)) == ["c1"]


@pytest.mark.parametrize("text", ["müller", "jürgen müller", ""])
def test_pages_add_up_to_the_whole(named, text):
    whole = named[0].search(text, limit=100)
    assert whole.total == len(whole.ids) > 1
    assert [named[0].search(text, offset=n, limit=1).ids[0] for n in range(whole.total)] == whole.ids
    assert named[0].search(text, offset=10**15, limit=10**15)[:2] == (whole.total, [])


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.text(max_size=60))
def test_any_text_can_be_sought_in_any_normal_form(named, text):
    assert words(unicodedata.normalize("NFD", text)) == words(text)
    result = named[0].search(text)
    assert len(result.ids) == min(result.total, 10)


@pytest.mark.slow
def test_the_index_follows_changes_merges_and_deletions(store):
    index = SearchIndex(store)
    assert index.search("").total == 0
    load_records(store, "A", person("1", "Marlow, Ida", dates="1901-1980"), person("2", "Gone, Gerda"))
    load_records(store, "B", person("1", "Quill, Ann"))
    link(store)
    index.catch_up()
    before = [index.search(name).ids for name in ("marlow", "quill", "gerda")]
    assert [len(ids) for ids in before] == [1, 1, 1]
    load_records(store, "A", person("2", "Gone, Gerda", status="d"))
    load_records(store, "B", person("1", "Marlow, Ida", dates="1901-1980"))
    link(store)
    index.catch_up()
    survivor = id_of(store, "A:1")
    assert index.search("").ids == index.search("marlow", sources=["A", "B"]).ids == [survivor]
    assert index.search("quill").ids == index.search("gerda").ids == []
    assert index.search(str(max(before[0] + before[1]))).ids == [survivor]


@pytest.fixture
def small(tmp_path):
    with Store(tmp_path / "store", create=True) as store:
        load_records(store, "A", person("1", "Marlow, Ida"))
        link(store)
        yield store


@pytest.mark.parametrize("harm", ["deleted", "meta.json", "*.term"])
def test_a_deleted_or_damaged_index_is_built_again(small, harm):
    running = SearchIndex(small)
    running.catch_up()
    if harm == "deleted":
        shutil.rmtree(small.folder / "indexes")
        assert running.search("marlow").total == 1
        running.catch_up()
        assert (small.folder / "indexes/search/meta.json").exists()
    else:
        running.close()
        for path in (small.folder / "indexes/search").glob(harm):
            path.write_bytes(b"rubble")
    assert SearchIndex(small).search("marlow").total == 1


def test_another_stores_index_is_not_believed(small, tmp_path):
    SearchIndex(small).catch_up()
    with Store(tmp_path / "other", create=True) as other:
        load_records(other, "A", person("1", "Quill, Ann"))
        link(other)
        shutil.copytree(small.folder / "indexes", other.folder / "indexes")
        index = SearchIndex(other)
        assert (index.search("marlow").total, index.search("quill").total) == (0, 1)


def test_a_folder_that_cannot_be_written_is_searched_in_memory(small):
    (small.folder / "indexes").write_text("in the way")
    assert SearchIndex(small).search("marlow").total == 1


def test_two_processes_share_one_index(small):
    index = SearchIndex(small)
    index.catch_up()
    load_records(small, "A", person("2", "Marlow, Ann"))
    link(small)
    code = (
        "import sys; from onomast.cypher.store import Store; from onomast.publish.search import SearchIndex;"
        "print(SearchIndex(Store(sys.argv[1])).search('marlow').total)"
    )
    other = subprocess.run([sys.executable, "-c", code, small.folder], capture_output=True, text=True, check=True)
    index.catch_up()
    assert int(other.stdout) == index.search("marlow").total == 2

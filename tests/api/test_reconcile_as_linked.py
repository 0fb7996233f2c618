"""A reconciliation's verdict is the one that `link` gives when the same facts are loaded as a record."""

import json

import pytest
from api_support import id_of
from onomast.linker.core.profile import LinkOptions
from onomast.linker.kinds.person.neighbours import MAX_BLOCK_SIZE
from onomast.linker.pipeline.steps import link
from records import load_records, members, person, title
from running_server import application

ASKED = {
    "dated": ("Marlow, Ida", "1901-1980", ""),
    "titled": ("Quill, Ann", "", "The lighthouses of the northern Baltic"),
    "name only": ("Szymanowska, Wanda", "", ""),
    "other dates": ("Brandt, Hedwig", "1850-1920", "Notes on the bees of Thuringia"),
    "romanised": ("Yi, Kwang-su", "1892-1950", ""),
    "transcribed": ("高尔斯华绥, 约翰", "1867-1933", ""),
    "other byname": ("Bernardus, de Parma", "-1266", ""),
    "in a crowd": ("Smith, John", "", "Hydraulic rams in upland farming"),
    "lost in a crowd": ("Smith, John", "", "A book that nobody else has"),
}


@pytest.mark.parametrize("options", [LinkOptions(), LinkOptions(profile="2006")], ids=["default", "2006"])
@pytest.mark.slow
def test_match_is_what_link_confirms(store, options):
    load_records(
        store,
        "A",
        person("1", "Marlow, Ida", dates="1901-1980"),
        person("2", "Quill, Ann"),
        person("3", "Szymanowska, Wanda"),
        person("4", "Brandt, Hedwig", dates="1950-2020"),
        person("5", "이광수", dates="1892-1950"),
        person("6", "Galsworthy, John", dates="1867-1933"),
        person("7", "Bernardus, de Compostella", dates="-1267"),
        *(person(f"s{number}", "Smith, John") for number in range(MAX_BLOCK_SIZE + 5)),
        title("t2", "The lighthouses of the northern Baltic", "Quill, Ann$0(A)2"),
        title("t4", "Notes on the bees of Thuringia", "Brandt, Hedwig$0(A)4"),
        title("t5", "Hydraulic rams in upland farming", f"Smith, John$0(A)s{MAX_BLOCK_SIZE}"),
    )
    link(store, options)
    batch = {
        case: {"query": name, "properties": [{"pid": "dates", "v": dates}, {"pid": "title", "v": work}]}
        for case, (name, dates, work) in ASKED.items()
    }
    with application(store) as app:
        answers = app.test_client().post("/reconcile", data={"queries": json.dumps(batch)}).json
    before = members(store)
    matched = {
        case: [before[int(each["id"])][0] for each in answers[case]["result"] if each["match"]] for case in ASKED
    }
    for number, (name, dates, work) in enumerate(ASKED.values()):
        works = [title(f"t{number}", work, f"{name}$0(B){number}")] if work else []
        load_records(store, "B", person(number, name, dates=dates), *works)
    link(store, options)
    after = members(store)
    assert matched == {case: after[id_of(store, f"B:{number}")][:-1] for number, case in enumerate(ASKED)}
    assert (matched["dated"], matched["name only"], matched["other dates"]) == (["A:1"], [], [])
    if options.profile == "default":
        assert (matched["romanised"], matched["transcribed"], matched["other byname"]) == (["A:5"], ["A:6"], [])

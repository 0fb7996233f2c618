"""Two cataloguers at once, stale pages, undoing, and sessions that end."""

from unittest.mock import patch
from urllib.parse import parse_qs, urlsplit

import pytest
from lxml import html
from onomast.cypher.store import Store
from onomast.linker.core.decisions import all_decisions, decide, in_force, withdraw
from onomast.linker.pipeline.steps import is_behind, link
from onomast.linker.titles.decisions import all_title_decisions
from onomast.linker.titles.steps import link_titles
from onomast.publish.app import catch_up
from onomast.publish.site.access import accounts, sessions
from onomast.publish.site.review import claims
from records import load_records, person
from running_server import application
from sample_store import copy_store
from site_visits import MARKUP, PASSWORD, Visitor, id_of, words
from title_cases import book, orcid

WORK = "672  \\0$aThe voyage of the silent cartographer"
QUEUES = {"/review": "same", "/review/titles": "same", "/review/drafts": "different"}


def build(folder):
    """A cluster of three, a namesake of another century, and two further questions in each queue."""
    store = Store(folder, create=True)
    doubtful = person("2", "Quarrendon, Isolde"), person("3", "Vantongeren, Aurelio")
    bare = [book(f"t{n}", f"Tiefbau {n}", name) for n, name in enumerate(("Lenzen, Bodo", "Kortner, Alma"))]
    names = {n: f"{name}, Sina$0(orcid){orcid(n)}" for n, name in ((1, "Oberlin"), (2, "Pellkofer"))}
    drafts = [book(f"d{n}{letter}", f"Flechten {letter}x{n}", names[n]) for n in names for letter in "abcde"]
    authors = person("lenz", "Lenzen, Bodo"), person("kort", "Kortner, Alma")
    load_records(store, "A", person("1", "Marlow, Ida", WORK, dates="1900-1980"), *doubtful, *authors, *bare, *drafts)
    load_records(store, "B", person("1", "Marlow, Ida", WORK), *doubtful)
    load_records(store, "C", person("1", "Marlow, Ida", WORK, dates="1900-1980"))
    load_records(store, "D", person("1", "Marlow, Ida", dates="1700-1780"))
    link(store)
    link_titles(store, "A")
    with patch.object(accounts, "_HASH", "scrypt:1024:8:1"):  # for quick logins
        for name in "ann", "bob":
            accounts.add_account(store, name, PASSWORD)
    return store


@pytest.fixture
def store(tmp_path, neo4j_uri):
    with copy_store("colleagues", build, tmp_path / "store", neo4j_uri) as opened:
        yield opened


@pytest.fixture
def app(store):
    with application(store, sparql=False) as made:
        yield made


@pytest.fixture
def ann(app):
    return Visitor(app).log_in("ann")


@pytest.fixture
def bob(app):
    return Visitor(app).log_in("bob")


embedded_only = pytest.mark.parametrize("neo4j_uri", ["embedded"], indirect=True)


def form_of(page, button=None):
    """The form with this button, or the one that answers the page's question."""
    if not button:
        return page.get_element_by_id("ruling")
    return page.xpath("//form[.//button[contains(., $text) or @aria-label=$text]]", text=button)[0]


def send(visitor, form, status=303, **fields):
    """Returns the page that the visitor then sees."""
    response = visitor.post(form.get("action"), **dict(form.form_values()) | choice(form) | fields)
    assert response.status_code == status, response.text
    return visitor.page(response.location) if status == 303 else html.fromstring(response.text)


def choice(form):
    return {each.name: each.value for each in form.xpath("//input[@form=$id][@checked]", id=form.get("id", ""))}


def question(page):
    fields = dict(form_of(page).form_values())
    return [fields[name] for name in ("a", "b", "title", "orcid") if name in fields]


def journal(store):
    return [(each.ruling, each.who) for each in (*all_decisions(store), *all_title_decisions(store))]


def test_the_second_answer_is_held_until_its_cataloguer_has_seen_the_first(app, ann, bob, store):
    for path, ruling in QUEUES.items():
        first = ann.page(path)
        # Bob opens the same question on purpose, by the link that leads back to it.
        lapsed = Visitor(app).post(form_of(first).get("action"), **dict(form_of(first).form_values()))
        second = bob.page(html.fromstring(lapsed.text).xpath("//a[.='Back']/@href")[0])
        assert question(second) == question(first) and "ann has this question open too" in words(second)
        send(ann, form_of(first), ruling=ruling, why=MARKUP)
        before = journal(store)
        other = "unsure" if path == "/review" else "different"
        asked = send(bob, form_of(second), 409, ruling=other, why="my grounds")
        assert journal(store) == before
        assert f"ann · {MARKUP}" in words(asked.get_element_by_id("unseen").getparent())
        send(bob, form_of(asked, "Record my answer"))
        assert journal(store)[-1] == (other, "bob")
        told = words(ann.page(path))
        assert "A colleague has replaced or withdrawn a decision of yours" in told and "bob · my grounds" in told
        assert "A colleague" not in ann.text(path) and "Undo" not in ann.text(path)
    rows = [words(row) for row in Visitor(app).page("/decisions").find_class("result")]
    assert sorted(("ann" in row, "Replaced" in row) for row in rows) == [(False, False)] * 3 + [(True, True)] * 3


def test_no_two_cataloguers_are_handed_the_same_question(app, ann, bob, store, monkeypatch):
    decide(store, "unsure", "B:1", "D:1")
    with application(store, sparql=False) as second_publisher:
        bob.client.application = second_publisher
        third = Visitor(app).log_in("ann")
        for path in QUEUES:
            hers, his = question(ann.page(path)), question(bob.page(path))
            assert hers != his and [hers, his] == [question(each.page(path)) for each in (ann, bob)]
            assert "Colleagues have the remaining questions open" in third.text(path)
            assert "1 of 2" in Visitor(app).text(path)
        written = len(store.journal.entries("claims"))
        ann.page(path)
        assert len(store.journal.entries("claims")) == written
        bob.post("/logout")
        assert question(third.page(path)) == his
        monkeypatch.setattr(claims, "LIFETIME", 0)
        assert question(third.page(path)) == hers


@pytest.mark.slow
def test_detach_on_a_stale_page_asks_about_the_cluster_as_it_is_now(app, ann, bob, store):
    address = f"/viaf/{id_of(store, 'A:1')}/"
    stale, also_stale = (form_of(each.page(address), "Detach C:1") for each in (ann, bob))
    load_records(store, "E", person("1", "Marlow, Ida", WORK, dates="1900-1980"))
    link(store)
    asked = send(ann, stale, 409)
    assert "E 1" in words(asked.get_element_by_id("members").getparent()) and not journal(store)
    for _ in range(2):
        send(ann, form_of(asked, "Record my answer"))
    assert journal(store) == [("different", "ann")] * 3
    catch_up(app)
    late = words(send(bob, also_stale, 409))
    assert "C:1 and E:1 are different persons" in late and "ann" in late and "no longer fits" in late


@embedded_only
def test_a_record_that_its_library_has_changed_or_deleted_meanwhile(ann, store):
    pair = form_of(ann.page("/compare", a="A:2", b="B:2"))
    name = form_of(ann.page("/review/titles", question=["A:t0", "0", "Lenzen, Bodo"]))
    load_records(store, "A", person("2", "Quarrendon, Ivo"), book("t0", "Quite another book", "Lenzen, Bodo"))
    link(store)
    for form in pair, name:
        assert "The records have changed" in words(send(ann, form, 409, ruling="same"))
    load_records(store, "A", person("2", "", status="d"), book("t0", "", status="d"))
    for form in pair, name:
        text = words(send(ann, form, 409, ruling="same", why="typed"))
        assert "no longer in the file" in text and "typed" in text and "`" not in text
    assert not journal(store) and "no longer in the file" in ann.text("/review", question=["A:2", "B:2"])


@embedded_only
def test_a_client_that_sends_no_state_still_overrules_no_colleague(ann, store):
    decide(store, "same", "A:2", "B:2", who="bob")
    assert ann.post("/decisions", a="A:2", b="B:2", ruling="unsure").status_code == 409
    assert ann.post("/decisions", a="A:2", b="B:2", ruling="unsure", state="no state").status_code == 400
    assert journal(store) == [("same", "bob")]


@embedded_only
def test_what_same_does_to_other_records_is_shown_first(app, ann, store):
    assert "also joins A 1 A second record" in words(ann.page("/compare", a="A:2", b="B:1").find_class("duplicates")[0])
    page = ann.page("/compare", a="B:1", b="D:1")
    assert "A 1" in words(page.get_element_by_id("also-joined").getparent())
    asked = send(ann, form_of(page), 409, ruling="same", why="typed")
    assert [words(each) for each in asked.xpath("//li[.//*[.='Leaves its cluster']]/*[@class='key']")] == ["A 1", "C 1"]
    assert not journal(store)
    send(ann, form_of(asked, "Record my answer"))
    catch_up(app)
    assert id_of(store, "A:1") == id_of(store, "C:1") != id_of(store, "B:1") == id_of(store, "D:1")
    assert all_decisions(store)[0].why == "typed"


def test_undo_is_all_or_nothing_and_in_its_own_users_name(ann, store):
    decide(store, "same", "A:2", "B:2", who="bob", why="his grounds")
    page = send(ann, form_of(ann.page("/compare", a="A:2", b="B:2")), ruling="different")
    decide(store, "same", "A:2", "D:1", who="bob")
    against = decide(store, "different", "B:2", "D:1", who="bob")
    before = all_decisions(store)
    refused = words(send(ann, form_of(page, "Undo"), 409))
    assert "Nothing was recorded" in refused and "B:2 and D:1 are different persons" in refused
    assert all_decisions(store) == before
    withdraw(store, against.number, who="bob")
    assert "puts back no. 1" in words(send(ann, form_of(page, "Undo")))
    last = in_force(all_decisions(store))[-1]
    assert (last.subject, last.ruling, last.who, last.restores) == (("A:2", "B:2"), "same", "ann", 1)
    assert "undone already" in words(send(ann, form_of(page, "Undo"), 409))


@embedded_only
def test_undo_keeps_to_its_queue_says_what_it_undid_and_brings_the_question_back(app, ann, store):
    asked = {}
    for path, ruling in QUEUES.items():
        page = ann.page(path, at=2)
        assert "Undo" not in words(page)
        asked[path] = question(page)
        assert question(send(ann, form_of(page), ruling=ruling)) != asked[path]
        catch_up(app)
    with store.reading() as graph:
        assert not is_behind(store, graph)
    for path in QUEUES:
        page = send(ann, form_of(ann.page(path), "Undo"))
        assert question(page) == asked[path]
        said = words(page.find_class("notice")[0])
        assert said.startswith("Undone: “") and all(part in said for part in asked[path])
        assert not page.xpath("//button[contains(., 'Undo')]")


@embedded_only
def test_any_decision_is_withdrawn_from_the_list_and_a_late_colleague_is_told_by_whom(app, ann, bob, store):
    for path, ruling in QUEUES.items():
        send(ann, form_of(ann.page(path)), ruling=ruling)
    ann.post("/logout")
    ann.log_in("ann")
    for _ in QUEUES:
        hers = form_of(ann.page("/decisions"), "Withdraw")
        # Undo puts it back, and a button pressed twice withdraws it once.
        before = len(ann.page("/decisions").xpath("//button[.='Withdraw']"))
        assert len(send(ann, form_of(send(ann, hers), "Undo")).xpath("//button[.='Withdraw']")) == before
        hers, his = (form_of(each.page("/decisions"), "Withdraw") for each in (ann, bob))
        for _ in range(2):
            send(ann, hers)
        late = words(send(bob, his, 409))
        assert "withdrawn or replaced meanwhile" in late and "ann" in late and "`" not in late
    assert {who for _, who in journal(store)} == {"ann"} and not ann.page("/decisions").xpath("//button[.='Withdraw']")
    assert "No decisions yet" in bob.text("/decisions", who="bob")


@embedded_only
def test_typed_grounds_and_their_question_survive_the_end_of_a_session(ann, store):
    for address in ("/compare?a=A:1&b=D:1", *(f"{path}?at=2" for path in QUEUES)):
        page = ann.page(address)
        with patch.object(sessions, "LIFETIME", -1):
            refused = send(ann, form_of(page), 403, ruling="different", why=MARKUP)
        login = refused.xpath("//main//a[.='Log in']/@href")[0]
        again = ann.page(parse_qs(urlsplit(login).query)["next"][0])
        fields = dict(form_of(again).form_values())
        assert question(again) == question(page) and fields["why"] == MARKUP and "why" not in fields["next"]
    assert not journal(store)

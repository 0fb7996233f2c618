import pytest
from onomast.linker.core.decisions import all_decisions, decide, in_force
from onomast.linker.pipeline.steps import link
from onomast.publish.app import catch_up
from onomast.publish.search import SearchIndex
from onomast.publish.search.update import open_index, update_index
from onomast.publish.site.access.accounts import add_account
from onomast.publish.site.review.queue import Queue
from records import load_records, person
from running_server import application
from site_visits import MARKUP, NAME, PASSWORD, Visitor, id_of, words
from title_cases import book

VERNE = ("ELM:a101", "LINDE:a201", "SAULE:a301")


def form(page):
    return {field.name: field.value for field in page.get_element_by_id("ruling").xpath(".//input[@type='hidden']")}


def counts(visitor):
    tabs = visitor.page("/review").xpath("//nav[@class='tabs']/a[span]")
    return {tab.text.strip(): int(tab[0].text) for tab in tabs}


def standing(store):
    return {(each.left, each.right, each.ruling) for each in in_force(all_decisions(store))}


@pytest.mark.slow
def test_a_decision_is_published_and_undone(sample):
    add_account(sample, NAME, PASSWORD)
    with application(sample) as app:
        visitor = Visitor(app).log_in()
        asked = form(visitor.page("/review"))
        left, right = asked["a"], asked["b"]
        for _ in range(2):
            visitor.post("/decisions", **asked, ruling="same", why=MARKUP)
        assert len(all_decisions(sample)) == 1
        page = visitor.page("/review")
        assert f"{left} and {right} are one person. It will show in a moment." in words(page)
        assert form(page)["a"] != left
        catch_up(app)
        assert id_of(sample, left) == id_of(sample, right)
        text = visitor.text(f"/viaf/{id_of(sample, left)}/")
        assert "It is published" in text and f"by {NAME} ({MARKUP})" in text
        assert "Recorded" not in visitor.text("/review") and MARKUP in visitor.text("/decisions")
        visitor.post("/decisions/undo")
        catch_up(app)
        assert id_of(sample, left) != id_of(sample, right)
        assert form(visitor.page("/review"))["a"] == left
        # These have queries of their own, which must run on both engines.
        assert "also of" in visitor.text(f"/viaf/{id_of(sample, VERNE[0])}/neighbourhood", open="publisher:penguin")
        assert "Merged" in visitor.text("/overview")


def test_the_queue_has_every_kind_and_unsure_sets_aside(cataloguer):
    before = counts(cataloguer)
    assert {"Probable", "Duplicates", "Conflicts", "Names in titles", "Drafts"} <= before.keys()
    asked = form(cataloguer.page("/review", kind="duplicate"))
    assert (asked["a"], asked["b"]) == ("ELM:twin1", "ELM:twin2")
    cataloguer.post("/decisions", **asked, ruling="unsure")
    after = counts(cataloguer)
    assert (after["All pairs"], after["Set aside"]) == (before["All pairs"] - 1, 1)
    assert form(cataloguer.page("/review", kind="unsure"))["a"] == "ELM:twin1"


@pytest.mark.slow
def test_a_record_that_conflicts_with_several_of_its_cluster_is_one_question(cataloguer, app, desk):
    before = counts(cataloguer)["Conflicts"]
    title = book("slip-t", "Tides of the lower Scheldt estuary", "Vantongeren, Aurelio$0(SAULE)slip", year=1900)
    load_records(desk, "SAULE", person("slip", "Vantongeren, Aurelio", dates="1850-1921"), title)
    link(desk)
    assert id_of(desk, "SAULE:slip") == id_of(desk, "LINDE:slip")
    assert counts(cataloguer)["Conflicts"] == before
    cataloguer.post("/decisions", a="LINDE:slip", b="SAULE:slip", ruling="same")
    catch_up(app)
    assert counts(cataloguer).get("Conflicts", 0) == before - 1


def test_a_busy_writer_makes_the_page_say_that_it_waits(cataloguer, app, desk):
    with desk.writing("a long run"):
        cataloguer.post("/decisions", ruling="same", a="ELM:a130", b="LINDE:a219")
        catch_up(app)
        for visitor in cataloguer, Visitor(app):
            assert "is waiting for a longer run" in visitor.text(f"/viaf/{id_of(desk, 'ELM:a130')}/")
        assert "waiting" not in Visitor(app).text(f"/viaf/{id_of(desk, 'ELM:a101')}/")
    catch_up(app)
    assert cataloguer.get("/decisions/state", entry=1).json["state"] == "published"
    assert id_of(desk, "ELM:a130") == id_of(desk, "LINDE:a219")


def test_detaching_parts_a_record_from_every_member_and_undo_restores(cataloguer, app, desk):
    for left, right in (VERNE[:2], VERNE[1:], VERNE[::2]):
        decide(desk, "same", left, right, who="earlier")
    before = standing(desk)
    cataloguer.post("/decisions/detach", record=VERNE[1])
    assert f"{VERNE[1]} is detached" in cataloguer.text("/decisions")
    catch_up(app)
    assert id_of(desk, VERNE[0]) == id_of(desk, VERNE[2]) != id_of(desk, VERNE[1])
    assert cataloguer.post("/decisions/detach", record=VERNE[1]).status_code == 409
    refused = cataloguer.post("/decisions", ruling="same", a=VERNE[0], b=VERNE[1])
    assert refused.status_code == 409 and "withdraw one of these decisions: 7, 3" in refused.text
    cataloguer.post("/decisions/undo")
    catch_up(app)
    assert standing(desk) == before and len({id_of(desk, key) for key in VERNE}) == 1


def test_detach_and_undo_leave_each_id_with_its_person(cataloguer, app, desk):
    first, other = "ELM:a102", "LINDE:a202"
    ids = [id_of(desk, key) for key in (first, "ELM:a130", "LINDE:a224")]
    cataloguer.post("/decisions/detach", record=first)
    cataloguer.post("/decisions", ruling="same", a="ELM:a130", b="LINDE:a224")
    catch_up(app)
    assert id_of(desk, other) == ids[0] != id_of(desk, first)
    assert id_of(desk, "ELM:a130") == id_of(desk, "LINDE:a224")
    for _ in range(2):
        cataloguer.post("/decisions/undo")
    catch_up(app)
    assert [id_of(desk, key) for key in (first, "ELM:a130", "LINDE:a224")] == ids


def test_undo_goes_back_step_by_step_but_never_over_a_colleague(cataloguer, desk):
    pair = {"a": "ELM:a130", "b": "LINDE:a219"}
    for ruling in "unsure", "different", "same":
        cataloguer.post("/decisions", ruling=ruling, **pair)
    for left in {"different"}, {"unsure"}, set(), set():
        assert cataloguer.post("/decisions/undo").status_code == 303
        assert {ruling for _, _, ruling in standing(desk)} == left
    cataloguer.post("/decisions", ruling="same", **pair)
    decide(desk, "different", *pair.values(), who="colleague")
    assert cataloguer.post("/decisions/undo").status_code == 409
    assert standing(desk) == {(*pair.values(), "different")}


def test_names_in_titles_and_drafts_are_decided_and_undone(cataloguer, desk):
    before = counts(cataloguer)
    page = cataloguer.page("/review/titles")
    asked, authority = form(page), page.xpath("//input[@name='authority']/@value")[0]
    cataloguer.post("/decisions/titles", **asked, ruling="same", authority=authority)
    assert "Linked by a cataloguer" in cataloguer.text(f"/viaf/{id_of(desk, authority)}/titles")
    cataloguer.post("/decisions/drafts", **form(cataloguer.page("/review/drafts")))
    after = counts(cataloguer)
    assert "Drafts" not in after and after.get("Names in titles", 0) == before["Names in titles"] - 1
    for _ in range(2):
        cataloguer.post("/decisions/undo")
    assert counts(cataloguer) == before


@pytest.mark.slow
def test_following_the_log_gives_what_reading_afresh_gives(desk):
    queue, index = Queue(), SearchIndex(desk)

    def state(queue, index):
        with desk.reading() as graph:
            if index:
                index.catch_up()
            view = index.view if index else update_index(open_index(None), graph, desk.identity)
            return queue.items(graph, in_force(all_decisions(desk))), (view.totals, view.fullest)

    states = [state(queue, index)]
    for change in (
        lambda: decide(desk, "same", "ELM:a130", "LINDE:a219"),
        lambda: load_records(desk, "SAULE", person("w", "Szymborska, Wisława"), person("a317", "", status="d")),
        lambda: decide(desk, "different", "ELM:a130", "SAULE:w"),
    ):
        change()
        link(desk)
        states.append(state(queue, index))
        assert states[-2] != states[-1] == state(Queue(), None)
    # Two links lead from the new record to one cluster: one question, and one decision settles it.
    assert [sum(item.right == "SAULE:w" for item in items) for items, _ in states] == [0, 0, 1, 0]
    assert all(
        [item.usefulness for item in items] == sorted((i.usefulness for i in items), reverse=True)
        for items, _ in states
    )

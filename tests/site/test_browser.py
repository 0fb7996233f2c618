"""In a real Chromium, against a real server."""

from contextlib import contextmanager
from urllib.parse import urlencode

import pytest
from axe_playwright_python.sync_playwright import Axe
from onomast.publish.site.access.accounts import add_account
from playwright.sync_api import expect
from running_server import running_server
from site_visits import NAME, PASSWORD, every_page, id_of

PHONE = {"width": 360, "height": 740}
SERIOUS = ("serious", "critical")
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def server(shelf):
    with running_server(shelf) as running:
        yield running


@contextmanager
def tab(browser, origin, **options):
    """It fails on any error in the console, and on any request to another host."""
    faults = []
    with browser.new_context(**options) as context:
        page = context.new_page()
        page.set_default_timeout(60_000)
        # The browser itself reports the status of an error page.
        page.on(
            "console", lambda said: said.type == "error" and not _is_status(said, page) and faults.append(said.text)
        )
        page.on("pageerror", faults.append)
        page.on("dialog", faults.append)
        page.on("request", lambda sent: sent.url.startswith(origin) or faults.append(sent.url))
        yield page
    assert faults == []


def _is_status(said, page):
    return "responded with a status of 4" in said.text and said.location["url"] == page.url


def log_in(page, name=NAME):
    page.get_by_label("Account").fill(name)
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Log in").click()
    expect(page.get_by_role("button", name="Log out")).to_be_visible()


def press(page, key):
    with page.expect_navigation():
        page.keyboard.press(key)


def test_search_explore_decide_and_undo(browser, desk):
    with running_server(desk, "/names", follow=True) as server:
        # Another name of the host than the base URL has.
        url = server.url.replace("127.0.0.1", "localhost")
        with tab(browser, url, permissions=["clipboard-read", "clipboard-write"]) as page:
            page.goto(f"{url}/")
            page.get_by_role("combobox", name="Name, record").press_sequentially("jules ver")
            expect(page.get_by_role("listbox").get_by_role("option")).to_have_count(1)
            page.keyboard.press("ArrowDown")
            press(page, "Enter")
            expect(page.locator("h1")).to_have_text("Verne, Jules 1828–1905")
            page.get_by_role("button", name="Copy the heading of ELM:a101").click()
            expect(page.get_by_text("Copied")).to_be_visible()
            assert page.evaluate("navigator.clipboard.readText()") == "Verne, Jules, 1828-1905"

            page.get_by_role("link", name="Neighbourhood").click()
            page.wait_for_load_state()
            page.evaluate("window.stayed = true")
            page.locator(".fan .coauthor", has_text="Riou,").locator(".reach").click(position={"x": 12, "y": 12})
            expect(page.locator(".fan .child").first).to_be_visible()
            expect(page.locator(".fan [aria-expanded=true]")).to_be_focused()
            page.get_by_label("Publishers").uncheck()
            expect(page.locator(".fan .node.publisher")).to_have_count(0)
            shared, drawn = page.url, page.locator(".fan").text_content()
            page.get_by_label("Find among").press_sequentially("edouard")
            expect(page.locator(".fan .node")).to_have_count(1)
            page.go_back()
            expect(page.locator(".fan .node.publisher").first).to_be_visible()
            assert page.evaluate("window.stayed")
            page.goto(shared)
            assert page.locator(".fan").text_content() == drawn
            page.locator(".fan").get_by_role("link", name="Follow Riou").click()
            expect(page.locator("h1")).to_contain_text("Riou")

            page.get_by_role("link", name="Review", exact=True).click()
            page.get_by_role("link", name="Log in to decide").click()
            log_in(page)
            page.goto(f"{url}/review?kind=probable")
            left, right = (page.locator(f"#ruling [name={side}]").input_value() for side in "ab")

            def same_in_rdf():
                turtle = page.request.get(f"{url}/viaf/{id_of(desk, left)}/viaf.ttl").text()
                (line,) = (line for line in turtle.splitlines() if "schema:sameAs" in line)
                return desk.settings.sources.record_uri(right) in line

            assert not same_in_rdf()
            press(page, "s")
            expect(page.get_by_role("status")).to_contain_text(f"{left} and {right} are one person. It is published.")
            assert same_in_rdf()
            press(page, "z")
            expect(page.get_by_role("status")).to_contain_text(
                f"Undone: “{left} and {right} are one person”. It is published."
            )
            assert not same_in_rdf()
            expect(page.locator("#ruling [name=a]")).to_have_value(left)

            page.goto(f"{url}/viaf/{id_of(desk, 'ELM:a101')}/")
            page.get_by_role("button", name="Detach SAULE:a301").click()
            expect(page.locator(".headings li")).to_have_count(2)
            page.get_by_role("button", name="Undo").click()
            expect(page.locator(".headings li")).to_have_count(3)


def test_two_cataloguers_meet_and_one_is_logged_out_while_typing(browser, desk):
    add_account(desk, "colleague", PASSWORD)
    axe = Axe()

    def is_accessible(page):
        faults = [each["id"] for each in axe.run(page).response["violations"] if each["impact"] in SERIOUS]
        return not faults and page.evaluate("document.documentElement.scrollWidth <= innerWidth")

    with (
        running_server(desk, "/names", sparql=False) as server,
        tab(browser, server.url) as first,
        tab(browser, server.url, viewport=PHONE) as second,
    ):
        for page, name in (first, NAME), (second, "colleague"):
            page.goto(f"{server.url}/login")
            log_in(page, name)
        left, right = (first.locator(f"#ruling [name={side}]").input_value() for side in "ab")
        expect(second.locator("#ruling [name=a]")).not_to_have_value(left)

        second.goto(f"{server.url}/compare?{urlencode({'a': left, 'b': right})}")
        first.get_by_label("Grounds").fill("the same poems")
        first.context.clear_cookies()
        first.get_by_role("button", name="Same").click()
        expect(first.locator("main")).to_contain_text("Your grounds are kept: the same poems")
        assert is_accessible(first)
        first.locator("main").get_by_role("link", name="Log in").click()
        log_in(first)
        expect(first.get_by_label("Grounds")).to_have_value("the same poems")
        press(first, "s")

        second.get_by_role("button", name="Unsure").click()
        expect(second.get_by_role("region", name="Decided since")).to_contain_text(f"{NAME} · the same poems")
        assert is_accessible(second)
        second.get_by_role("button", name="Record my answer").click()
        expect(second.get_by_role("region", name="Decided so far")).to_contain_text("are one person. Replaced")
        first.reload()
        expect(first.get_by_role("alert")).to_contain_text(f"{left} and {right} are set aside as unsure")
        assert is_accessible(first) and is_accessible(second)
        first.goto(f"{server.url}/review/titles")
        press(first, "s")
        first.get_by_role("link", name="Decisions").click()
        expect(first.get_by_role("button", name="Withdraw")).to_have_count(2)
        assert is_accessible(first)


def test_it_works_on_a_phone_without_a_script(browser, desk):
    with running_server(desk) as server, tab(browser, server.url, java_script_enabled=False, viewport=PHONE) as page:
        page.goto(f"{server.url}/login?next=/")
        log_in(page)
        page.get_by_role("searchbox").fill("ELM:a130")
        page.get_by_role("button", name="Search").click()
        page.get_by_role("link", name="Szymborska").click()
        expect(page.get_by_role("button", name="Copy")).to_have_count(0)
        page.get_by_role("link", name="Neighbourhood").click()
        page.locator(".rails .reach").first.click(position={"x": 12, "y": 12})
        expect(page.locator(".rails .child").first).to_be_visible()
        page.get_by_role("link", name="Person", exact=True).click()
        page.get_by_role("link", name="Join another record").click()
        page.get_by_role("link", name="LINDE a219").click()
        page.get_by_label("Grounds").fill("the same poems")
        page.get_by_role("button", name="Same").click()
        server.catch_up()
        page.get_by_role("link", name="Look again").click()
        expect(page.locator("h1")).to_have_text("Why these records are one person")


def test_dates_stay_to_the_right_of_a_right_to_left_name(browser, server, shelf):
    with tab(browser, server.url) as page:
        page.goto(f"{server.url}/viaf/{id_of(shelf, 'ELM:rtl')}/")
        for name, dates in ("h1 bdi", "h1 .years"), (".heading bdi:first-child", ".heading bdi:last-of-type"):
            assert page.locator(name).bounding_box()["x"] < page.locator(dates).bounding_box()["x"]
        # Unless they are isolated, the two years change places.
        born, died = page.locator(".heading bdi:last-of-type").evaluate(
            """dates => [0, 8].map(place => {
                const range = new Range();
                range.setStart(dates.firstChild, place);
                range.setEnd(dates.firstChild, place + 1);
                return range.getBoundingClientRect().x;
            })"""
        )
        assert born < died


@pytest.mark.parametrize(
    "options", [{"locale": "en"}, {"locale": "de", "viewport": PHONE, "color_scheme": "dark"}], ids=["wide", "phone"]
)
def test_every_page_is_accessible_and_fits(browser, server, shelf, options):
    axe, found = Axe(), []

    def check(path):
        for violation in axe.run(page).response["violations"]:
            if violation["impact"] in SERIOUS:
                found.append((path, violation["id"], violation["nodes"][0]["html"]))
        if page.evaluate("document.documentElement.scrollWidth > innerWidth || !!window.injected"):
            found.append((path, "too wide, or markup got through"))

    with tab(browser, server.url, **options) as page:
        page.goto(f"{server.url}/login")
        page.locator("[data-suggest]").fill("markup")
        expect(page.locator("#suggestion-0")).to_be_visible()
        check("/login")
        page.locator("#name").fill(NAME)
        page.locator("#password").fill(PASSWORD)
        press(page, "Enter")
        for path, status in every_page(shelf).items():
            assert page.goto(server.url + path).status == status
            check(path)
    assert found == []

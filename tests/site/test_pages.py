import json
from decimal import Decimal
from itertools import pairwise
from urllib.parse import parse_qs, urlsplit

import pytest
from lxml import html
from onomast.cypher.store import Store
from onomast.linker.pipeline.steps import link
from onomast.publish.site.examples import EXAMPLES
from records import load_records, members, person
from running_server import BASE, application
from site_visits import MARKUP, Visitor, every_page, id_of, words


def names(page):
    return [words(each) for each in page.xpath("//li[@class='result']/div/a[@class='name']")]


def nodes(page):
    return page.xpath("//svg[@class='fan']//g[contains(@class, 'node')]")


def test_search_tells_namesakes_apart_and_filters(reader):
    father, son = map(words, reader.page("/search", q="alexandre dumas").find_class("result"))
    assert all(part in father for part in ("1802–1870", "Novelists", "Les trois mousquetaires", "LINDE"))
    assert all(part in son for part in ("1824–1895", "La dame aux camélias")) and "LINDE" not in son
    assert names(reader.page("/search", q="dumas", source="LINDE")) == ["Dumas, Alexandre 1802–1870"]
    assert names(reader.page("/search", q="dumas", **{"from": 1880})) == ["Dumas, Alexandre 1824–1895"]
    assert "Without the filters there are 2 persons" in reader.text("/search", q="dumas", to=1700)


@pytest.mark.parametrize("text", ["Verne Jules", "Жюль Верн", "SAULE:a301", "https://elm.example.org/authorities/a101"])
def test_one_box_takes_names_and_numbers(reader, text):
    assert names(reader.page("/search", q=text))[0] == "Verne, Jules 1828–1905"
    assert reader.get("/search/suggestions", q=text).json[0]["name"] == "Verne, Jules"


def test_identities_are_offered_and_their_titles_pooled(reader, shelf):
    (offered,) = reader.page("/search", q="ELM:a116").find_class("also")
    assert words(offered).startswith("pseudonym Westmacott, Mary")
    christie = id_of(shelf, "ELM:a116")
    assert "Other identities Westmacott, Mary" in reader.text(f"/viaf/{christie}/")
    assert "as Westmacott" not in reader.text(f"/viaf/{christie}/titles")
    assert "as Westmacott" in reader.text(f"/viaf/{christie}/titles", identities="all")
    queen = reader.text(f"/viaf/{id_of(shelf, 'ELM:a118')}/")
    assert "Behind this name" in queen and "all these identities" not in queen


def test_a_person(reader, shelf):
    verne = id_of(shelf, "ELM:a101")
    page = reader.page(f"/viaf/{verne}/")
    assert page.xpath("//ul[@class='headings']//@data-copy") == ["Verne, Jules, 1828-1905"] * 3
    links = set(page.xpath("//main//a/@href"))
    assert {"https://linde.example.org/personen/a201", "http://www.wikidata.org/entity/Q33977"} <= links
    assert f"/viaf/{verne}/neighbourhood" in links
    assert len(page.xpath("//svg[@class='ring']/a")) == 3
    assert "8 February 1828" in words(page) and "Верн, Жюль" in words(page)
    assert "Linked by machine" in words(page) and "Linked by machine" in reader.text(f"/viaf/{verne}/titles")
    assert "1860: 4" in page.xpath("//figure[@class='decades']/svg/@aria-label")[0]
    assert json.loads(page.find(".//script[@type='application/ld+json']").text) == json.loads(
        reader.get(f"/viaf/{verne}/viaf.jsonld").text
    )
    formats = page.xpath("//ul[@class='formats']//a")
    assert len(formats) >= 7
    assert [reader.get(each.get("href")).mimetype for each in formats] == [each.get("type") for each in formats]


def test_the_weights_add_up_to_the_score_and_the_bars_follow_on(reader):
    page = reader.page("/compare", a="ELM:a101", b="SAULE:a301")
    *weights, score = (Decimal(each.text.replace("−", "-")) for each in page.xpath("//ol[@class='weights']//data"))
    assert len(weights) > 5 and sum(weights) == score
    bars = page.xpath("//ol[@class='weights']//rect[@class='for']")
    starts, widths = ([float(bar.get(name)[:-1]) for bar in bars] for name in ("x", "width"))
    assert [after - before for before, after in pairwise(starts)] == pytest.approx(widths[:-1], abs=0.45)


def test_agreement_and_conflict_are_marked(reader):
    page = reader.page("/compare", a="LINDE:slip", b="ELM:slip")
    marks = {words(row[0]): row.get("class") for row in page.xpath("//table[@class='sides']/tbody/tr")}
    assert [marks[label] for label in ("Name", "Born", "Died", "Titles")] == ["agrees", "conflicts", "agrees", "agrees"]
    strangers = reader.page("/compare", a="ELM:a101", b="ELM:a102")
    assert "kept apart" in words(strangers.find(".//h1"))
    assert strangers.xpath("//table[@class='sides']/tbody/tr/@class")[0] == "conflicts"


def test_a_refused_near_match_is_shown_with_its_reason(reader, shelf):
    text = reader.text(f"/viaf/{id_of(shelf, 'ELM:a111')}/")
    assert "Near matches, not joined Butler, Samuel" in text and "Refused The years of birth" in text


def test_a_name_in_place_of_a_record_offers_the_records(reader):
    picks = reader.page("/compare", a="ELM:a130", b="szymborska").xpath("//p[@class='picks']/a/@href")
    assert picks == ["/compare?a=ELM:a130&b=LINDE:a219"]


def test_shared_neighbours_stand_out_and_a_node_expands(reader, shelf):
    path = f"/viaf/{id_of(shelf, 'ELM:a101')}/neighbourhood"
    first = nodes(reader.page(path))[0]
    assert "shared" in first.get("class") and len(first.find_class("edge")) == 3
    assert all("shared" in node.get("class") for node in nodes(reader.page(path, shared=1)))
    assert {node.get("class").split()[1] for node in nodes(reader.page(path, kind="publisher"))} == {"publisher"}
    children = [words(each) for each in reader.page(path, open="publisher:hetzel").xpath("//svg[1]//text[@data-node]")]
    assert any(child.startswith("with Benett") for child in children)
    beyond = reader.page(path, open="publisher:penguin", **{"with": "ELM:a121"})
    assert any(words(each).startswith("also of") for each in beyond.xpath("//svg[1]//text[@data-node]"))
    assert beyond.xpath("//svg[1]//g[contains(@class, 'title')]/path[@data-record='3']")


def test_a_thousand_titles_stay_readable_and_the_table_has_them_all(reader, shelf):
    path = f"/viaf/{id_of(shelf, 'ELM:busy')}/neighbourhood"
    page = reader.page(path)
    rows = [(dot.get("cx"), int(dot.get("cy"))) for node in nodes(page) for dot in node.find_class("dot")]
    assert 20 < len(rows) < 45 and "1–16 of 1,000" in words(page)
    assert all(abs(one[1] - other[1]) >= 24 for one, other in pairwise(sorted(rows)) if one[0] == other[0])
    assert len(nodes(reader.page(path, q="chronicle 777"))) == 1
    titles, address = set(), f"{path}?view=table&kind=title"
    while address:
        page = reader.page(address)
        titles.update(page.xpath("//tbody/tr/th/a/bdi/text()"))
        address = "".join(page.xpath("//p[@class='pager']/a[contains(., 'Next')]/@href"))
    assert len(titles) == 1000


def test_the_overview_counts(reader, shelf):
    sources = [{key.partition(":")[0] for key in keys} for keys in members(shelf).values()]
    page = reader.page("/overview")
    assert page.xpath("//dl[@class='figures']//dd/text()")[:2] == [
        str(len(sources)),
        str(sum(len(each) > 1 for each in sources)),
    ]
    for cell in (cells := page.xpath("//table[@class='overlap']//a")):
        pair = set(parse_qs(urlsplit(cell.get("href")).query)["source"])
        assert int(cell.text) == sum(pair <= each for each in sources)
    assert len(cells) == 6


@pytest.mark.parametrize(("label", "query"), EXAMPLES, ids=[label for label, _ in EXAMPLES])
def test_the_sparql_examples_run(reader, label, query):
    page = reader.page("/query", query=query)
    assert page.xpath("//table/tbody/tr")
    download = reader.get(page.xpath("//a[.='Download all']/@href")[0])
    assert (download.status_code, download.mimetype) == (200, "text/turtle" if "CONSTRUCT" in query else "text/csv")


def test_retired_ids_say_what_happened(reader, shelf, original):
    assert "Its library deleted it" in reader.text(f"/viaf/{id_of(shelf, 'ELM:gone')}/", 410)
    assert "Where its records went Brackwater, Odile" in reader.text(f"/viaf/{original[1]}/", 301)
    assert "Brackwater, Odile" in reader.text(f"/viaf/{original[1]}/neighbourhood")


def test_an_empty_store_says_what_to_do(tmp_path):
    with Store(tmp_path / "store", create=True) as store, application(store) as app:
        visitor = Visitor(app)
        assert "onomast load" in visitor.text("/")
        assert "onomast accounts add" in visitor.text("/login")
        assert "Nothing waits here" in visitor.text("/review")
        for path in "/search?q=a", "/overview", "/review/titles", "/review/drafts", "/decisions", "/compare?a=b":
            visitor.page(path)


def test_markup_stays_text_on_every_page(shelf_app, shelf):
    visitor, marked = Visitor(shelf_app).log_in(), id_of(shelf, "ELM:m1")
    opened = visitor.page(f"/viaf/{marked}/neighbourhood").xpath("//svg[1]//text/a[@aria-expanded]/@href")
    assert len(opened) >= 3
    echoes = [f"/search?q={MARKUP}", f"/compare?a={MARKUP}", f"/viaf/{marked}/neighbourhood?q={MARKUP}&open={MARKUP}"]
    pages = every_page(shelf) | dict.fromkeys(opened + echoes, 200) | {f"/record?authority={MARKUP}": 404}
    shown = 0
    for path, status in pages.items():
        response = visitor.get(path)
        assert response.status_code == status, path
        assert "default-src 'none'" in response.headers["Content-Security-Policy"]
        assert "unsafe" not in response.headers["Content-Security-Policy"]
        assert "<b id=injected" not in response.text and "<img src=x" not in response.text, path
        page = html.fromstring(response.text)
        assert not page.xpath("//b | //comment() | //@style | //@*[starts-with(name(), 'on')]"), path
        assert all(each.startswith(("/", "#", "http://", "https://")) for each in page.xpath("//@href")), path
        assert all(each.startswith("/static/") for each in page.xpath("//@src | //link[@rel='stylesheet']/@href"))
        shown += MARKUP in page.text_content()
    assert shown >= 15
    data = visitor.page(f"/viaf/{marked}/").find(".//script[@type='application/ld+json']").text
    assert "<" not in data and json.dumps(MARKUP)[1:-1] in json.dumps(json.loads(data))


@pytest.mark.parametrize("value", ["", "-1", "0", "9" * 30, "999999999", "\0", "٣", "a b", "%", "x" * 3000])
def test_odd_parameters_never_break_a_page(reader, shelf, value):
    verne = id_of(shelf, "ELM:a101")
    asked = {
        "/search": ("q", "page", "from", "to", "source"),
        "/search/suggestions": ("q",),
        "/compare": ("a", "b"),
        f"/viaf/{verne}/neighbourhood": ("q", "kind", "open", "with", "titles", "view"),
        f"/viaf/{verne}/titles": ("page", "identities"),
        "/review": ("at", "kind"),
        "/review/titles": ("at",),
        "/review/drafts": ("at",),
        "/decisions": ("page",),
        "/decisions/state": ("entry",),
    }
    for path, parameters in asked.items():
        assert reader.get(path, **dict.fromkeys(parameters, value)).status_code == 200, path
    assert reader.get("/record", authority=value).status_code == 404


def test_links_keep_the_path_of_the_base_url(shelf):
    with application(shelf, f"{BASE}/names") as app:
        visitor = Visitor(app, f"{BASE}/names").log_in()
        for path, status in every_page(shelf).items():
            own = [each for each in visitor.page(path, status).xpath("//@href | //@src | //@action") if each[0] == "/"]
            assert own and all(each.startswith("/names/") for each in own), path
        assert visitor.get("/preferences", next="/elsewhere").location == "/names/"


def test_early_years_that_speak_for_a_link_are_no_conflict(desk):
    for source, dates in ("ELM", "838-923"), ("LINDE", "839-923"):
        load_records(desk, source, person("early", "Tabari, Muhammad", dates=dates))
    link(desk)
    with application(desk, sparql=False) as app:
        page = Visitor(app).page("/compare", a="ELM:early", b="LINDE:early")
    marks = {words(row[0]): row.get("class") for row in page.xpath("//table[@class='sides']/tbody/tr")}
    assert not marks["Born"] and marks["Died"] == "agrees"
    assert not page.xpath("//a[@href='/query']")


def test_a_near_match_says_which_namesake_it_is(reader, shelf):
    near = reader.page(f"/viaf/{id_of(shelf, 'ELM:a111')}/").xpath("//section[@aria-labelledby='near']")[0]
    assert "a309" in words(near) and "Erewhon" in words(near)


def test_the_dataset_is_described_in_the_visitors_language(shelf_app):
    assert "Normdatensätzen" in Visitor(shelf_app, **{"Accept-Language": "de"}).text("/viaf/data/")

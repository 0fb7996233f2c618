import re
from importlib.resources import files
from pathlib import Path

import pytest
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po
from onomast.cypher.stored.clusters import all_clusters
from onomast.linker.core.decisions import decide
from onomast.linker.core.profile import LinkOptions
from onomast.linker.pipeline.steps import link
from onomast.linker.titles.results import all_title_links
from onomast.ontology.links import Finding
from onomast.ontology.names import Forenames, Surnames
from onomast.ontology.records import Relation
from onomast.publish.site.wording import dates_phrase, known_phrase
from site_visits import Visitor, every_page, id_of, words

SITE = Path(str(files("onomast.publish.site")))


def catalogue(code):
    with (SITE / "translations" / f"{code}.po").open("rb") as file:
        return {(each.context, forms(each.id)[0]): forms(each.string) for each in read_po(file) if each.id}


def forms(text):
    return (text,) if isinstance(text, str) else text


@pytest.mark.parametrize("code", ["de", "fr"])
def test_a_translation_lacks_nothing_and_has_nothing_to_spare(code):
    methods = [("**.py", "python"), ("**.html", "jinja2.ext:babel_extract")]
    used = {forms(found[2])[0] for found in extract_from_dir(SITE, methods, {"**.html": {"silent": "false"}})}
    translated = catalogue(code)
    assert len(used) > 300 and used == {message for context, message in translated if not context}
    assert translated.keys() == catalogue("de").keys()
    for (_, message), texts in translated.items():
        assert all(text and set(re.findall("{.*?}", text)) == set(re.findall("{.*?}", message)) for text in texts)


def test_all_that_the_linker_says_of_the_sample_is_translated(desk):
    said = {*Finding, *Relation, *(grade.wording for grade in (*Surnames, *Forenames))}
    decide(desk, "same", "ELM:a130", "LINDE:a219", who="tester", why="seen: in print, twice")
    decide(desk, "different", "ELM:a102", "LINDE:a202")
    for options in LinkOptions(), LinkOptions(profile="2006"):
        link(desk, options)
        with desk.reading() as graph:
            clusters = list(all_clusters(graph))
            titles = [each for _, links in all_title_links(desk, graph) for each in links]
        links = [*(each for cluster in clusters for each in cluster.links), *titles]
        judged = [*links, *(candidate for each in titles for candidate in each.candidates)]
        said |= {move.reason for cluster in clusters for move in cluster.history}
        said |= {each.reason for each in links} | {each.method for each in titles}
        said |= {text for each in judged for line in each.evidence for text in (line.kind, line.note)}
    assert len(said) > 100
    assert {text for text in said - {"", "prior"} if not known_phrase("fr", text)} == set()


def test_phrases_keep_their_figures_and_names(shelf_app):
    assert known_phrase("de", "2 in common, the rarest held by about 1 record in 2,700") == (
        "2 gemeinsam, das seltenste bei etwa 1 von 2.700 Datensätzen"
    )
    assert known_phrase("de", "A:1 names {Twain}, Mark as a pseudonym") == "A:1 nennt {Twain}, Mark als Pseudonym"
    assert known_phrase("de", "same name, and words of a later release") is None
    with shelf_app.test_request_context(headers={"Accept-Language": "de"}):
        assert dates_phrase("ca. 428 B.C.–348 or 347") == "ca. 428 v. Chr.–348 oder 347"
        assert dates_phrase("active 16th century") == "wirkte 16. Jh."


@pytest.mark.parametrize(
    ("accepted", "code"), [("", "en"), ("*", "en"), ("es, de-CH;q=0.8, en;q=0.5", "de"), ("de;q=0, fr-CA", "fr")]
)
def test_the_browser_chooses_the_language_until_the_visitor_does(shelf_app, accepted, code):
    visitor = Visitor(shelf_app, **{"Accept-Language": accepted})
    assert visitor.page("/").get("lang") == code
    assert {"Accept-Language", "Cookie"} <= set(visitor.get("/viaf/1/").vary)
    assert visitor.get("/preferences", language="de", next="/search?q=a").location == "/search?q=a"
    assert "Personen" in visitor.text("/search")


@pytest.mark.parametrize("code", ["de", "fr"])
def test_every_page_renders(shelf_app, shelf, code):
    visitor = Visitor(shelf_app, **{"Accept-Language": code}).log_in()
    assert {visitor.page(path, status).get("lang") for path, status in every_page(shelf).items()} == {code}


def test_the_visitor_chooses_whose_form_comes_first(shelf_app, shelf):
    def name(visitor):
        return words(visitor.page(f"/viaf/{id_of(shelf, 'ELM:a121')}/").find(".//h1/bdi"))

    visitor, german = Visitor(shelf_app), Visitor(shelf_app, **{"Accept-Language": "de"})
    english_form, german_form = name(visitor), name(german)
    assert english_form.startswith("Tolstoy, Leo") and german_form != english_form
    visitor.get("/preferences", library="LINDE")
    assert name(visitor) == german_form

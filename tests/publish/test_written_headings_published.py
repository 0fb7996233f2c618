"""Every way out gives a heading and its variants as the library wrote them."""

import pytest
from lxml import etree, html
from onomast.linker import link
from onomast.publish import close_app, create_app
from records import load_records, person

HEADING, VARIANT = "Holland, F. Ross, Jr. (Francis Ross), 1927-2005", "هولاند، روس، 1927-2005"


@pytest.mark.one_engine
def test_pages_translation_marc_rdf_and_exports(store, onomast):
    variant = "400  1\\$aهولاند، روس،$d1927-2005"
    load_records(store, "A", person("1", "Holland, F. Ross,$cJr.$q(Francis Ross),$d1927-2005", variant))
    link(store)
    app = create_app(store, sparql=False, follow=False)
    try:
        get = app.test_client().get
        page = html.fromstring(get("/viaf/1/").text)
        assert page.find_class("heading")[0].text_content().strip() == HEADING
        assert HEADING in page.xpath("//@data-copy")
        assert VARIANT in page.text_content()
        assert get("/translate", query_string={"name": VARIANT, "to": "A"}).text.strip() == HEADING
        assert HEADING in get("/viaf/1/viaf.xml").text
        fields = etree.fromstring(get("/viaf/1/marc21.xml").data).iter("{*}datafield")
        names = {field.get("tag"): [(each.get("code"), each.text) for each in field] for field in fields}
    finally:
        close_app(app)
    written = [("a", "Holland, F. Ross,"), ("c", "Jr."), ("q", "(Francis Ross),"), ("d", "1927-2005")]
    assert names["100"] == names["700"][:4] == written
    assert " ".join(value for _, value in names["400"]) == VARIANT
    for kind in "rdf", "jsonl":
        text = onomast("export", kind).stdout
        assert (f'"{HEADING}"' in text, f'"{VARIANT}"' in text) == (True, True), kind
    assert HEADING in onomast("export", "members").stdout
    assert onomast("translate", "--from", "A", "--to", "A", HEADING).stdout.count(HEADING) == 2
    assert HEADING in onomast("cypher", "MATCH (c:Cluster) RETURN c.heading").stdout

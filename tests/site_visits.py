"""A visitor without a browser, and a store in which every kind of page has something to show."""

from urllib.parse import urlencode

from lxml import html
from onomast.cypher.stored.clusters import placements
from onomast.linker.pipeline.steps import link
from onomast.linker.pseudonyms.steps import move_titles
from onomast.linker.titles.steps import link_titles
from onomast.publish.site.access.accounts import add_account
from records import load_records, person
from running_server import BASE
from sample_store import copy_sample
from title_cases import book, orcid

NAME, PASSWORD = "tester", "correct horse battery"
# It breaks out of text, attributes, SVG, scripts, templates and format strings wherever it is not escaped.
MARKUP = "</script></title></text><b id=injected>'\"><img src=x onerror=alert(1)><!--{0}{{7*7}}"


class Visitor:
    def __init__(self, app, base=BASE, **headers):
        self.client = app.test_client()
        self.base = base
        self.headers = {"Accept": "text/html", **headers}

    def get(self, path, **parameters):
        address = path + (f"?{urlencode(parameters, doseq=True)}" if parameters else "")
        return self.client.get(address, base_url=self.base, headers=self.headers)

    def page(self, path, status=200, **parameters):
        response = self.get(path, **parameters)
        assert response.status_code == status, response.text
        return html.fromstring(response.text)

    def text(self, path, status=200, **parameters):
        return words(self.page(path, status, **parameters).find(".//main"))

    def token(self):
        return self.page("/" if self.get("/login").status_code == 303 else "/login").xpath("//*[@name='token']/@value")[
            0
        ]

    def post(self, path, **fields):
        fields = fields if "token" in fields else {"token": self.token(), **fields}
        return self.client.post(path, data=fields, base_url=self.base, headers=self.headers)

    def log_in(self, name=NAME, password=PASSWORD):
        assert self.post("/login", name=name, password=password).status_code == 303
        return self


def words(element):
    return " ".join(element.text_content().split())


def id_of(store, key):
    with store.reading() as graph:
        return placements(graph, [key])[key]


def _marked_up_person(number):
    tags = ("400  1\\", "500  1\\", "370  \\\\", "372  \\\\", "373  \\\\", "374  \\\\", "678  0\\", "672  \\0")
    fields = [f"{tag}$a{tag[:3]} {MARKUP}" for tag in tags]
    numbers = [f"024  7\\$a10.1000/{MARKUP}$2doi", "024  7\\$ajavascript:alert(1)$2uri"]
    return person(number, f"Markup {MARKUP}, Fore {MARKUP}$c{MARKUP}", *fields, *numbers, dates="1901-1977")


def _marked_up_book(number, name):
    fields = [f"{tag}$a{tag[:3]} {MARKUP}" for tag in ("490  0\\", "650  \\0", "710  2\\", "250  \\\\")]
    text = f"Title {MARKUP}$bSub {MARKUP}$cBy {MARKUP}"
    return book(number, text, name, f"Other {MARKUP}, Co", year=1950, publisher=f"Press {MARKUP}", fields=fields)


def eventful_store(folder):
    """The sample with an account, markup, 1,000 titles of one author, findings, retired ids and title links."""
    store = copy_sample(folder)
    name = f"Markup {MARKUP}, Fore {MARKUP}"
    load_records(
        store,
        "ELM",
        _marked_up_person("m1"),
        _marked_up_book("mt1", f"{name}$0(ELM)m1"),
        _marked_up_book("mt2", name),
        person("twin1", "Quarrendon, Isolde", dates="1911-1988"),
        person("twin2", "Quarrendon, Isolde", dates="1911-1988"),
        person("slip", "Vantongeren, Aurelio", dates="1850-1921"),
        book("slip-t", "Tides of the lower Scheldt estuary", "Vantongeren, Aurelio$0(ELM)slip", year=1900),
        person("gone", "Ephemer, Una"),
        person("rtl", "حسين، طه", dates="1889-1973"),
        person("early", "Brackwater, Odile"),
        person("busy", "Copious, Ida", dates="1900-1990"),
        *(
            book(f"b{n}", f"Chronicle number {n}", "Copious, Ida$0(ELM)busy", f"Aide{n % 90}, Al", year=1920 + n % 70)
            for n in range(1000)
        ),
        *(
            book(f"d{n}", f"Lichens {MARKUP} {'abcde'[n]}x", f"Draft {MARKUP}, Sina$0(orcid){orcid(1)}")
            for n in range(5)
        ),
    )
    load_records(
        store,
        "LINDE",
        _marked_up_person("m2'\"><b>"),
        person("slip", "Vantongeren, Aurelio", dates="1851-1921"),
        book("slip-t", "Tides of the lower Scheldt estuary", "Vantongeren, Aurelio$0(LINDE)slip", year=1900),
        person("late", "Brackwater, Odile"),
    )
    link(store)
    load_records(store, "ELM", person("gone", "", status="d"), person("early", "Brackwater, Odile", dates="1880-1955"))
    load_records(store, "LINDE", person("late", "Brackwater, Odile", dates="1880-1955"))
    retired = {id_of(store, key) for key in ("ELM:early", "LINDE:late")}
    link(store)
    for source in "ELM", "LINDE", "SAULE":
        link_titles(store, source)
    move_titles(store)
    add_account(store, NAME, PASSWORD)
    (merged,) = retired - {id_of(store, "ELM:early")}
    return store, merged


def every_page(store):
    """Each kind of page, by its status."""
    verne, marked, busy, twain, alone = (
        id_of(store, key) for key in ("ELM:a101", "ELM:m1", "ELM:busy", "ELM:a112", "ELM:twin1")
    )
    found = [
        *("/", "/search", "/search?q=twain", "/search?q=zzzzqq", "/search?q=markup", "/overview", "/decisions"),
        *(f"/viaf/{each}/{below}" for each in (verne, marked, alone) for below in ("", "neighbourhood", "titles")),
        f"/viaf/{twain}/",
        f"/viaf/{busy}/neighbourhood?open=title:chronicle+number+1",
        f"/viaf/{verne}/neighbourhood?view=table&with=ELM:m1&open=publisher:hetzel",
        "/compare",
        "/compare?a=ELM:a101&b=markup",
        "/compare?a=ELM:a101&b=ELM:m1",
        "/compare?a=ELM:slip&b=LINDE:slip",
        "/compare?" + urlencode({"a": "ELM:m1", "b": "LINDE:m2'\"><b>"}),
        *("/review", "/review?kind=unsure", "/review/titles", "/review/drafts"),
        *("/record?authority=ELM:m1", "/record?title=ELM:mt1", "/query", "/sparql", "/viaf/data/"),
        "/authorityScheme/ELM",
        "/query?" + urlencode({"query": "SELECT * { ?who skos:prefLabel ?name FILTER CONTAINS(?name, 'Markup') }"}),
    ]
    ended = {f"/viaf/{id_of(store, 'ELM:gone')}/": 410, "/viaf/99999/": 404, "/nowhere": 404, "/query?query=oops": 400}
    return dict.fromkeys(found, 200) | ended

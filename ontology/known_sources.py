"""The files that VIAF has codes for, and their URI patterns."""

from .value import Value


class Source(Value, frozen=True):
    """A library's file. In a URI pattern `{id}` is the record's number, and `{check}` the BnF's check character."""

    code: str
    name: str
    language: str = ""  # BCP 47
    record_uri: str = ""
    person_uri: str = ""
    unique_headings: bool = False  # a heading names one person, so a name without a link can attach to it
    licence: str = ""


_CC0 = "https://creativecommons.org/publicdomain/zero/1.0/"
_OPEN_LICENCE = "https://www.etalab.gouv.fr/licence-ouverte-open-licence/"
_BIBSYS = "https://authority.bibsys.no/authority/rest/authorities/html/{id}"
_BNF = "http://data.bnf.fr/ark:/12148/cb{id}{check}"
# VIAF cites the GND by http; the GND's own RDF has used https since 2019.
_GND = ("http://d-nb.info/gnd/{id}", "https://d-nb.info/gnd/{id}")
# Libris has given its records ids with letters since 2018. The older numbers keep their own URIs.
FOR_OLD_NUMBERS = {
    "https://libris.kb.se/{id}": "http://libris.kb.se/auth/{id}",
    "https://libris.kb.se/{id}#it": "http://libris.kb.se/resource/auth/{id}",
}

KNOWN_SOURCES = (
    Source(
        "LC",
        "Library of Congress/NACO",
        "en-US",
        "http://id.loc.gov/authorities/names/{id}",
        "http://id.loc.gov/rwo/agents/{id}",
        unique_headings=True,
    ),
    Source("DNB", "Gemeinsame Normdatei (GND)", "de-DE", *_GND, licence=_CC0),
    Source("SZ", "Swiss National Library", "de-CH", *_GND, licence=_CC0),
    Source("BNF", "Bibliothèque nationale de France", "fr-FR", _BNF, f"{_BNF}#about", licence=_OPEN_LICENCE),
    Source(
        "SUDOC",
        "IdRef (Sudoc, ABES)",
        "fr-FR",
        "http://www.idref.fr/{id}",
        "http://www.idref.fr/{id}/id",
        licence=_OPEN_LICENCE,
    ),
    Source(
        "VIAF", "VIAF (OCLC)", "", "http://viaf.org/viaf/{id}", licence="http://opendatacommons.org/licenses/by/1.0/"
    ),
    Source("ISNI", "ISNI", "", "http://isni.org/isni/{id}", "https://isni.org/isni/{id}"),
    Source(
        "WKP", "Wikidata", "", "https://www.wikidata.org/wiki/{id}", "http://www.wikidata.org/entity/{id}", licence=_CC0
    ),
    Source(
        "NDL",
        "National Diet Library, Japan",
        "ja-JP",
        "http://id.ndl.go.jp/auth/ndlna/{id}",
        "http://id.ndl.go.jp/auth/entity/{id}",
    ),
    Source(
        "SELIBR",
        "National Library of Sweden",
        "sv-SE",
        "https://libris.kb.se/{id}",
        "https://libris.kb.se/{id}#it",
    ),
    Source("BNE", "Biblioteca Nacional de España", "es-ES", "http://datos.bne.es/resource/{id}"),
    Source(
        "NKC",
        "National Library of the Czech Republic",
        "cs-CZ",
        "https://aleph.nkp.cz/F/?func=find-c&local_base=aut&ccl_term=ica={id}",
    ),
    Source("BIBSYS", "BIBSYS, Norway", "no-NO", _BIBSYS),
    Source("W2Z", "National Library of Norway", "no-NO", _BIBSYS),
    Source("RERO", "RERO, Western Switzerland", "fr-CH", "http://data.rero.ch/02-{id}"),
    Source("NTA", "National Library of the Netherlands", "nl-NL", "http://data.bibliotheken.nl/id/thes/p{id}"),
    Source("ICCU", "Servizio Bibliotecario Nazionale, Italy", "it-IT", "http://id.sbn.it/af/{id}"),
    Source(
        "JPG",
        "Union List of Artist Names (Getty)",
        "en-US",
        "http://vocab.getty.edu/ulan/{id}",
        "http://vocab.getty.edu/ulan/{id}-agent",
    ),
    Source("ARBABN", "National Library of Argentina", "es-AR"),
    Source("B2Q", "Bibliothèque et Archives nationales du Québec", "fr-CA"),
    Source("BAV", "Vatican Library", "it-VA"),
    Source("BLBNB", "National Library of Brazil", "pt-BR"),
    Source("BNC", "Library of Catalonia", "ca-ES"),
    Source("BNCHL", "National Library of Chile", "es-CL"),
    Source("CAOONL", "Library and Archives Canada", "fr-CA"),
    Source("CYT", "National Central Library, Taiwan", "zh-TW"),
    Source("DBC", "Danish Bibliographic Centre", "da-DK"),
    Source("DE663", "Répertoire International des Sources Musicales"),
    Source("EGAXA", "Bibliotheca Alexandrina", "ar-EG"),
    Source("ERRR", "National Library of Estonia", "et-EE"),
    Source("GRATEVE", "National Library of Greece", "el-GR"),
    Source("J9U", "National Library of Israel"),
    Source("KRNLK", "National Library of Korea", "ko-KR"),
    Source("LAC", "Library and Archives Canada", "en-CA"),
    Source("LIH", "National Library of Lithuania", "lt-LT"),
    Source("LNB", "National Library of Latvia", "lv-LV"),
    Source("LNL", "Lebanese National Library", "ar-LB"),
    Source("N6I", "National Library of Ireland", "en-IE"),
    Source("NII", "National Institute of Informatics, Japan", "ja-JP"),
    Source("NLA", "National Library of Australia", "en-AU"),
    Source("NLI", "National Library of Israel"),
    Source("NLP", "National Library of Poland", "pl-PL"),
    Source("NLR", "National Library of Russia", "ru-RU"),
    Source("NSK", "National and University Library in Zagreb", "hr-HR"),
    Source("NSZL", "National Széchényi Library, Hungary", "hu-HU"),
    Source("NUKAT", "NUKAT, Poland", "pl-PL"),
    Source("PERSEUS", "Perseus Digital Library", "en-US"),
    Source("PLWABN", "National Library of Poland", "pl-PL"),
    Source("PTBNP", "National Library of Portugal", "pt-PT"),
    Source("SIMACOB", "CONOR.SI, Slovenia", "sl-SI"),
    Source("SKMASNL", "Slovak National Library", "sk-SK"),
    Source("UIY", "National and University Library of Iceland", "is-IS"),
    Source("VLACC", "Flemish Public Libraries", "nl-BE"),
)

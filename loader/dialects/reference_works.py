"""Sources that a note cites and that are nobody's title: web sites, catalogues, messages and reference works."""

import re

_MONTH = r"(?:jan|feb|f[eé]v|m[aä]r|a[pv]r|ma[yi]|ju[nl]|jui|aug|août|sep|o[ck]t|nov|d[eé][cz])[a-zéû]*\.?"

# Not a publication, whatever else the note says.
_CONSULTED = re.compile(
    r"""\bwww\b | https?: | \bweb[ -]?(?:site|page) | \bhome\ ?page | \bsite\ (?:web|internet) | \.(?:com|org|net|edu)\b
      | \b(?:viewed|accessed|searched|consulté) | \b(?:via|in)\ (?:viaf|oclc|rlin)\b | \bconverted\b.*678 | 678.*converted
      | ^(?:oclc|rlin|viaf|isni|orcid|nucmc|nlm\ files|lc\ |lcnaf|locna|bn\ cat|bnf\b|dnb\b|bl\ |nuc\ |pnd\b|gnd\b)
      | ^(?:\w+\ )?(?:wikip[eé]d|vikiped|wikidata|imdb|linkedin|facebook|twitter|findagrave)
      | ^(?:tele)?phone\ (?:call|conv) | ^e-?mail\ (?:from|to|corr|mess) | ^(?:ltr\.|info\.\ from|information\ from)
      | ^(?:u\.s\.\ )?copyright\ (?:file|catalog|office) | ^(?:cv|blog|vita|résumé|resume|profile|obituary)\b
      | \b(?:authority|auth\.)\ (?:file|cd|card|record)""",
    re.IGNORECASE | re.VERBOSE,
)
# Someone's title only if that person stands on its title page.
_REFERENCE = re.compile(
    r"""\bdict\b | diction(?:ar|nair) | di[zc]+ionari | \ben[cz][iy][ck] | \bents[iy]k | lexi[ck]on | leksikon | \bslov(?:ar|n[ií]k)
      | słownik | \bbiog(?:r?\b|raphi(?:sch|que|cal|es)|rafi[cs]) | \bbiographie\ (?:nationale|universelle|générale)
      | (?:national|deutsche|nouvelle)\ biograph | \bwho(?:'s|\ is|\ was)\ who | \bw(?:\ was\ )?w\b | necrology | \bjinmei
      | \bgrove\b | \bbaker's | halliwell | filmgoer | \bcontemp\w*\.?\ auth | men\ (?:&|and)\ women\ of | \bbritannica
      | \bbrockhaus | larousse | \bbibliotheca\b | \bscriptores\ ord | \br[eé]pertoire | \bannuaire | \bdirectory\b | \bindex\b
      | data\ ?base | \bcatalog | \bkatalog | \bcat\. | \bopac\b | \bonline\b | en\ ligne | \bprofile\b | \bancestry\b
      | \bbibliothèque\ (?:nationale|royale) | \bnational\ library | \blibrary\ of\ congress | \bcanadiana | \bauthorities\b
      | ^letter\ (?:from|to) | ^(?:the\ )?(?:new\ york|los\ angeles)\ times | ^(?:the\ )?washington\ post
      | \b(?:dbf|abf|adb|ndb|wbis|bgmi|mgg|ibn|lorenz|quérard|barbier|hoefer|cioranescu|sommervogel|michaud)\b(?!\ \w{4})
      | (?:\b\w+\.\ ){2,}\w+\.""",
    re.IGNORECASE | re.VERBOSE,
)
_DAY = re.compile(
    rf"\b{_MONTH} ?[0-9]{{1,2}},? ?[0-9]{{4}}|\b[0-9]{{1,2}}\.? {_MONTH},? [0-9]{{4}}"
    r"|\b[0-9]{1,2}[/.-][0-9]{1,2}[/.-][0-9]{2,4}\b|\b[0-9]{4}-[0-9]{2}-[0-9]{2}\b",
    re.IGNORECASE,
)


def is_consulted(citation: str) -> bool:
    return bool(_CONSULTED.search(citation))


def is_reference(citation: str) -> bool:
    """A reference work, or something cited by the day on which it was seen or printed."""
    return bool(_REFERENCE.search(citation) or _DAY.search(citation[-30:]))

"""Sources that a note cites and that are nobody's title: web sites, catalogues, messages and reference works."""

import re

_MONTH = r"(?:jan|feb|f[eé]v|m[aä]r|a[pv]r|ma[yi]|ju[nl]|jui|aug|août|sep|o[ck]t|nov|d[eé][cz])[a-zéû]*\.?"

# Not a publication, whatever else the note says.
_CONSULTED_OPENING = re.compile(
    r"""oclc | rlin | viaf\b | isni\b | orcid | nucmc | nlm\ files | lc\  | lcnaf | locna | bn\ cat | bl\  | nuc\b
      | (?:bnf|dnb|pnd|gnd|cv)\b | (?:\w+\ )?(?:wikip[eé]d|vikiped|wikidata|imdb|linkedin|facebook|twitter|findagrave)
      | (?:tele)?phone\ (?:call|conv) | e-?mail\ (?:from|to|corr|mess) | ltr\. | info(?:\.|rmation)\ (?:from|conv)
      | (?:u\.s\.\ )?copyright\ (?:file|catalog|office) | (?:blog|vita|résumé|resume|profile|obituary)(?:[,:]|$)""",
    re.VERBOSE,
)
_CONSULTED = re.compile(
    r"""\b(?: www\b | https?: | web[ -]?(?:site|page) | home\ ?page | site\ (?:web|internet)
            | (?:viewed|accessed|searched|consultée?)\b(?!\ (?:from|as|through|by)) | (?:via|in)\ (?:viaf|oclc|rlin)\b
            | (?:authority|auth\.)\ (?:file|cd|card|record) | (?<=\.)(?:com|org|net|edu)\b )""",
    re.VERBOSE,
)
# Someone's title only if that person stands on its title page.
_REFERENCE = re.compile(
    r"""lexi[ck]on | leksikon | \b(?:
        dict\b | diction(?:ar|nair) | di[zc]+ionari | en[cz][iy](?:[ck]|\.) | [eė]nt\W?s\W?[iy]k | slov(?:ar|n[ií]k)
      | słownik | biog(?:r?\b|raphi(?:sch|que|cal|es)|rafi[cs]) | biographie\ (?:nationale|universelle|générale)
      | (?:national|deutsche|nouvelle)\ biograph | who(?:'s|\ is|\ was)\ who | w(?:\ was\ )?w\b | necrology | jinmei
      | grove\b | baker's | halliwell | filmgoer | contemp\w*\.?\ auth | men\ (?:&|and)\ women\ of | britannica
      | brockhaus | larousse | bibliotheca\b | scriptores\ ord | r[eé]pertoire | annuaire | directory\b | index\b
      | companion\ to | pseudonym | supercheries | data\ ?base | [ck]atalog | cat\. | opac\b | online\b | en\ ligne
      | profile\b | ancestry\b | bibliothèque\ (?:nationale|royale) | national\ library | library\ of\ congress
      | canadiana | authorities\b | \w+\.\ \w+\.\ \w+\. )
      | ^letter\ (?:from|to) | ^(?:the\ )?(?:(?:new\ york|los\ angeles)\ times|washington\ post)
      | ^(?:lorenz|quérard|barbier|hoefer|cioranescu|sommervogel|michaud)\b(?!\ [a-z]{2})""",
    re.VERBOSE,
)
_ACRONYM = re.compile(r"[A-Z]{2,5}(?: ?[,:]| [0-9]|$)")
_DAY = re.compile(
    rf"\b(?:{_MONTH} ?[0-9]{{1,2}},? ?[0-9]{{4}}|[0-9]{{1,2}}\.? {_MONTH},? [0-9]{{4}}"
    r"|[0-9]{1,2}[/.-][0-9]{1,2}[/.-][0-9]{2,4}\b|[0-9]{4}-[0-9]{2}-[0-9]{2}\b)"
)


def is_consulted(citation: str) -> bool:
    citation = citation.lower()
    return bool(_CONSULTED_OPENING.match(citation) or _CONSULTED.search(citation))


def is_reference(citation: str) -> bool:
    """A reference work, or something cited by the day on which it was seen or printed."""
    lowered = citation.lower()
    return bool(_ACRONYM.match(citation) or _DAY.search(lowered[-30:]) or _REFERENCE.search(lowered))

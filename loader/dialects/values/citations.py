"""Titles from the lists of works and the notes on sources in an authority record."""

import re

from ....ontology.naco import naco
from ....ontology.records import Name, Title, TitleKind
from .reference_works import is_consulted, is_reference
from .text import clean, trim, year_in
from .titles import is_collective

# The patterns below backtrack; no citation comes near this length.
_LONGEST = 600
_PREFIX = re.compile(r"(?:nuc ?[0-9-]+|work cat\.?|oclc #? ?[0-9]+|lccn [0-9-]+|[a-z]{2} ?[0-9]{2}-[0-9]+) ?: ", re.I)
_PRONOUN = re.compile(r"(?:His|Her|Their|Author's):? (?=\S)")
_WORD = r"[^\W\d][\w'’\u0300-\u036f\ufe20-\ufe2f-]*"
_INITIAL = r"[^\W\d](?:[\ufe20-\ufe2f]\w[\ufe20-\ufe2f]|[\u0300-\u036f])?\."
# `Surname, I. I.`, `Surname, Forename I.` or `Surname, Forename, 1883-1944.`, before a title.
_AUTHOR = re.compile(
    rf"((?:{_WORD} ){{0,2}}{_WORD}), (?:[^,0-9.]{{2,30}}\.?, [0-9]{{4}}-(?:[0-9]{{4}})?\.?"
    rf"|(?:{_WORD} ){{0,3}}(?:(?:{_INITIAL}-? ?){{0,3}}{_INITIAL}|{_WORD}\.)) (?=\S)"
    r"(?![0-9]{1,2}(?:st|nd|rd|th)?,|[0-9]{4}\W*$)"  # `Wikipedia, Aug. 21, 2018` has no author
)
_NAME_AND_COLON = re.compile(r"([^:0-9]{2,70}?\S): (?=\S)")
_PART_PLAYED = re.compile(r"(?:mit)?(?:hrsg|verf|übers|bearb|arb|autor|ill)\w*\.?(?: von)?|diss\.?|festschrift", re.I)
_YEAR = r"[\[(]?(?:(?:[cp©℗]|ca\.|cop\.|D\.?L\.?) ?)?(?:1[0-9]|20)[0-9Xx.?-]{2}-?\??(?:-[0-9]{0,4})?[\])]?"
_DATE = re.compile(
    rf"(?:, introd\.|,|\. -|\.\.\.|[\].?!]) ?<?{_YEAR}(?:(?:,| or)? ?(?:\[?i\.e\. )?{_YEAR})?>?"
    r"(?: ?\([^()]*\))?[ .:;,]*$"
)
_PERIOD = re.compile(r"[0-9]{4}-[0-9]{2,4}")
_CATALOGUE_NUMBER = re.compile(r" ?\(VD ?1[678] [^()]*\)$")
_MEDIUM = re.compile(r" ?\[(?:[A-Z]{2}|[Ss]pectacle|[A-Z][a-z]+ (?:imprimée?|sonore|électronique|animées))\]")
_UNDATED = re.compile(r", [\[{]?(?:s\. ?d|n\.d|o\. ?J)\.?[\]}]?[.:]?$")
_TITLE_PAGE = re.compile(
    r"[^(]{0,25}?\b(?:t\. ?p\b|title (?:page|frame|screen)|e?cip\b|colophon|cover|caption|label|container|credits)",
    re.IGNORECASE,
)
_IN_BOOK = re.compile(r"\W*(?:p\.|pages?\b|leaf|pref|introd|foreword|insert|booklet)", re.IGNORECASE)
_RUN_ON = re.compile(r"(?<=[0-9\]]): (?=\S)")  # the place in the source, without its subfield code
_BY = re.compile(r",? (?:par|by|von|da|dei) (?=\S)")


def listed_title(text: str, subtitle: str, date: str, names: tuple[Name, ...]) -> Title | None:
    """A title from a list of the person's works. Older GND entries read `Name: Title. - 1840`, with anyone's name."""
    text, kind = clean(text)[:_LONGEST], TitleKind.LISTED
    if ": " in text and (lead := _NAME_AND_COLON.match(text)):
        surname, comma, forenames = lead[1].partition(" <")[0].partition(", ")
        if _PART_PLAYED.fullmatch(lead[1]) or (_is_among(surname, names) and (comma or "<" in lead[1])):
            text = text[lead.end() :]
        elif comma and len(surname.split()) <= 3 and _looks_like_forenames(forenames):
            text, kind = text[lead.end() :], TitleKind.CITED
    year = year_in(date)
    if text.endswith(")"):
        text = _CATALOGUE_NUMBER.sub("", text)
    if year is None:
        text, year = _without_date(text)
    return _title(text, kind, year, subtitle)


def cited_title(text: str, found: str, names: tuple[Name, ...]) -> Title | None:
    """The publication that a note on sources cites. `found` says where in it the cataloguer saw the name."""
    text = clean(text)[:_LONGEST]
    if prefix := _PREFIX.match(text):
        text = text[prefix.end() :]
    if not found and (run_on := _RUN_ON.search(text)):
        text, found = text[: run_on.start()], text[run_on.end() :]
    if text.startswith("[") and text.endswith("]"):  # the caption of one person on an undifferentiated record
        return None
    own, on_title_page = False, bool(_TITLE_PAGE.match(found[:60]))
    if pronoun := _PRONOUN.match(text):
        text, own = text[pronoun.end() :], True
    if is_consulted(text):
        return None
    if not own and (author := _AUTHOR.match(text)) and text[author.end(1) + 2].isupper():
        own = _is_among(author[1], names)
        text = text[author.end() :]
    cited = text
    text, year = _without_date(text)
    text, statement = _without_statement(text, names)
    own = own or _names_any(statement, names)
    is_dated_book = year is not None or bool(_IN_BOOK.match(found[:20]))
    if not own and not on_title_page and (not is_dated_book or is_reference(cited)):
        return None
    if own and year is None and not statement and not on_title_page and text[:1].islower():
        return None  # `His letter`, `Her faculty page`
    return _title(text, TitleKind.LISTED if own else TitleKind.CITED, year)


def _without_date(text: str) -> tuple[str, int | None]:
    """A final period after a comma (`Travels, 1325-1354`) belongs to the title, unless a colon closes the citation."""
    found = _DATE.search(text, max(1, len(text) - 70))
    if not found:
        return _UNDATED.sub("", text), None
    if found[0][0] == "," and _PERIOD.match(found[0].lstrip(", ")) and not text.endswith(":"):
        return text, None
    return text[: found.start() + (found[0][0] in "]?!")], year_in(found[0])


def _without_statement(text: str, names: tuple[Name, ...]) -> tuple[str, str]:
    for separator in (" / ", "/ "):
        title, found, statement = text.partition(separator)
        if found:
            return title, statement
    if (by := _BY.search(text)) and by[0][0] == "," and _names_any(text[by.end() :], names):
        return text[: by.start()], text[by.end() :]
    return text, ""


def _title(text: str, kind: TitleKind, year: int | None, subtitle: str = "") -> Title | None:
    if "[" in text:
        text = _MEDIUM.sub("", text)
    text, _, rest = text.partition(" / ")[0].partition(" = ")[0].partition(" : ")
    text, subtitle = _whole_words(text), _whole_words(subtitle or rest)
    if not any(map(str.isalnum, text)):
        return None
    return Title(text, subtitle, TitleKind.COLLECTIVE if is_collective(text) else kind, year)


def _whole_words(text: str) -> str:
    """Dots or an asterisk mark where a title was cut short."""
    text = trim(text)
    return trim(text.rstrip("*.… ")) if text.endswith(("*", "..", "…")) else text


def _looks_like_forenames(text: str) -> bool:
    words = text.split()
    return 0 < len(words) <= 4 and all(word[0].isupper() or len(word) <= 3 for word in words) and text[0].isupper()


def _is_among(surname: str, names: tuple[Name, ...]) -> bool:
    folded = naco(surname)
    return any(naco(name.surname) == folded for name in names[:50])


def _names_any(statement: str, names: tuple[Name, ...]) -> bool:
    words = statement and _spaced(statement)
    return bool(words) and any(len(name.surname) > 2 and _spaced(name.surname) in words for name in names[:50])


def _spaced(text: str) -> str:
    """Between spaces, so that only whole words are found: `d'Ambel` holds `Ambel`."""
    return " " + naco(text.replace("'", " ").replace(",", " ")) + " "

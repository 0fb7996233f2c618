"""Split a statement of responsibility or a title into words, each with the role that the statement gives to it."""

import re
import unicodedata
from enum import Flag, auto
from functools import lru_cache
from typing import NamedTuple

from ...ontology.names import Word
from ...ontology.names.forms import word
from ...ontology.records import Mention

LONGEST_TEXT = 3_000


class Role(Flag):
    """What someone did for a book."""

    UNSTATED = 0
    CREATOR = auto()
    EDITOR = auto()
    TRANSLATOR = auto()
    ILLUSTRATOR = auto()
    OTHER = auto()


# The words that state each role. They are matched against whole folded words, with the full stop of an abbreviation.
_ROLE_WORDS = {
    Role.CREATOR: r"written|authors?|texte?|verf\.|verfas+(?:t|er\w*)|autor(?:in|en|innen)?"
    r"|geschrieben|erzahlt|auteur|ecrit",
    Role.EDITOR: r"eds?\.|edit(?:ed|ors?|eurs?|e)|hrsg|hg\.|herausge\w+|red\.|redaktion|compil\w+|selected|ausgew\w*"
    r"|zusammengest\w*|cura|utg\.|utgitt|udgivet|adapt\w+|bearb\w*|retold|nacherz\w*",
    Role.TRANSLATOR: r"transl\w*|tr\.|trans\.|ubers\.|ubersetz\w+|ubertr\w*|dt\.|deutsch von|trad\.|tradu\w+|tradott\w"
    r"|vertaald|overs\w*t|perevod|per\.",
    Role.ILLUSTRATOR: r"ill\.|illus\.|il+ustr\w*|zeichn\.|\w*zeichnung(?:en)?|bildern?|drawings|pictures|dessins"
    r"|fotogr\w*|photogr\w*|fotos|photos|holzschnitten?",
    Role.OTHER: r"vorw\.|nachw\.|(?:vor|nach|geleit)wort|einl\.|einleitung|eingel\w*|einfuhrung|introd\w*|foreword"
    r"|afterword|preface|pref\.|prologo|gelesen|sprecher\w*|narrated",
}
_ROLES = tuple((role, re.compile(rf"(?:{words})\.?")) for role, words in _ROLE_WORDS.items())
_RELATORS = {
    **dict.fromkeys(("aut", "cmp", "lbt", "lyr", "aus", "dub", "cre"), Role.CREATOR),
    **dict.fromkeys(("art", "pht", "ctg"), Role.CREATOR | Role.ILLUSTRATOR),
    **dict.fromkeys(("ill", "egr"), Role.ILLUSTRATOR),
    **dict.fromkeys(("edt", "com"), Role.EDITOR),
    **dict.fromkeys(("ctb", "oth", "wst", "wat"), Role.UNSTATED),
    "trl": Role.TRANSLATOR,
}
_PARTICLES = frozenset(
    """af al av ben bin d da dal das de dei del della dem den der di do dos du el ibn l la le ten ter van vom von y zu
    zum zur""".split()  # noqa: SIM905
)
# Words that stand beside a name with a capital letter, and are no part of it.
_NO_NAMES = frozenset(
    """by par von and und et with mit the die das ein eine of from aus als as alias aka pseud pseudonym pseudonyme
    writing dr prof professor professorin doktor doctor dipl ing med phil mr mrs ms miss mme madame herr herrn frau sir
    dame lord lady rev reverend captain graf freiherr baron jr sr jun sen phd roman novel""".split()  # noqa: SIM905
)
_UNMARKED = re.compile(r"[\[\]<>\u0098\u009c@ʻʼʾʿʹʺ\u0300-\u036f\u0591-\u05bd\u05bf-\u05c7\u064b-\u065f\ufe20-\ufe2f]")
_LETTERS = r"(?:[^\W\d_]|[\u0900-\u0dff])+"
_TOKEN = re.compile(rf"({_LETTERS}(?:['’‘`´]{_LETTERS})*)['’]?(\.?)")
_POSSESSIVE = re.compile(r"['’‘`´][sS]$")
_ELIDED = re.compile(r"^[dl]['’](?=\w)", re.IGNORECASE)
_BREAK = re.compile(r"[^\s\-‐\"'„“”«»]|\s[-–]\s")


class Token(NamedTuple):
    word: Word  # without a full stop or a possessive
    start: int
    end: int
    before: str  # what separates it from the last word
    dotted: bool
    possessive: bool
    capital: bool
    lower: bool  # in a script without case, a word is neither `capital` nor `lower`
    role: Role = Role.UNSTATED
    states_role: bool = False

    @property
    def apart(self) -> bool:
        return bool(_BREAK.search(self.before))

    @property
    def particle(self) -> bool:
        return self.word.text in _PARTICLES and (self.lower or not self.dotted)

    @property
    def namelike(self) -> bool:
        return self.capital and not self.states_role and self.word.text not in _NO_NAMES


class TokenisedText(NamedTuple):
    """A statement of responsibility or a title, with its tokens."""

    text: str  # without the cataloguer's square brackets: H[egewisch] is one word
    tokens: list[Token]
    is_title: bool


def tokenise(text: str, *, is_title: bool = False) -> TokenisedText:
    """Split a text into tokens. Those of a statement of responsibility also get their roles."""
    text = _UNMARKED.sub("", unicodedata.normalize("NFC", text[:LONGEST_TEXT]))
    tokens: list[Token] = []
    last = 0
    for match in _TOKEN.finditer(text):
        written, possessives = _POSSESSIVE.subn("", _ELIDED.sub("", match[1]))
        made = word(written)
        if made.text:
            before, case = text[last : match.start()], (written[0].isupper(), written[0].islower())
            tokens.append(Token(made, match.start(), match.end(1), before, bool(match[2]), bool(possessives), *case))
            last = match.end()
    return TokenisedText(text, tokens if is_title else _with_roles(tokens), is_title)


def _with_roles(tokens: list[Token]) -> list[Token]:
    """Give each token its role. `translated` applies to the names after it, and `(editor)` to the name before it."""
    found: list[Token] = []
    role, named, since = Role.UNSTATED, False, 0
    for place, token in enumerate(tokens):
        if any(mark in token.before for mark in ";=/"):
            role, named, since = Role.UNSTATED, False, place
        text = token.word.text + "." * token.dotted
        if text == "deutsch" and place + 1 < len(tokens):  # alone, it is a surname
            text += f" {tokens[place + 1].word.text}"
        if not (told := _role_stated(text)):
            found.append(token._replace(role=role))
            named |= token.namelike
            if "," in token.before:
                since = place
            continue
        following = tokens[place + 1].before if place + 1 < len(tokens) else ";"
        if named and any(mark in following for mark in ";)") and not any(each.states_role for each in found[since:]):
            found[since:] = [each._replace(role=told) for each in found[since:]]
            role, since = Role.UNSTATED, place + 1
        else:
            role = told if named else role | told
        named = False
        found.append(token._replace(role=told, states_role=True))
    return found


@lru_cache(maxsize=1 << 14)
def _role_stated(text: str) -> Role:
    return next((role for role, pattern in _ROLES if pattern.fullmatch(text)), Role.UNSTATED)


def role_of(mention: Mention) -> Role:
    """The role that a field's relators give. A main entry without relators is a creator."""
    role = Role.UNSTATED
    for relator in mention.roles:
        role |= _RELATORS.get(relator, Role.OTHER)
    return role or (Role.CREATOR if mention.entry == "main" else Role.UNSTATED)

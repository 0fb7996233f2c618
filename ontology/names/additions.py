"""What stands beside a name: ranks, numerals, degrees, and words that make it another identity's."""

import re

from msgspec.structs import replace

from ..records import Name
from .spelling import fold


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_SOVEREIGNS = _set(
    """pope papa pape papst antipope king rex roi konig rey re queen regina reine konigin reina emperor imperator
    empereur kaiser imperatore emperador empress imperatrix imperatrice kaiserin tsar czar zar sultan caliph pharaoh
    patriarch patriarcha patriarche patriarca duke dux herzog elector kurfurst"""
)
_SAINTS = _set("saint sainte sanctus sancta santo heiliger heilige blessed beatus beata")
# Ranks, offices and callings. Very many share them, and each library words them in its own language.
RANKS = (
    _SOVEREIGNS
    | _SAINTS
    | _set(
        """bishop episcopus eveque bischof vescovo obispo archbishop archiepiscopus archeveque erzbischof arcivescovo
        metropolitan metropolita cardinal cardinalis kardinal cardinale abbot abbas abbe abt abate abbess abbatissa
        prior monk monachus moine monch monaco friar frater deacon diaconus archdeacon archidiaconus priest presbyter
        canon canonicus magister martyr apostle apostolus prince princeps princess duchess count comes countess earl
        consort philosopher philosophus philosophe historian historicus historien grammarian grammaticus poet poeta
        rhetor orator sophist sophista theologian theologus physician medicus mathematicus comicus tragicus epicus
        lyricus epigrammaticus geographus lexicographer biographer scriptor ecclesiasticus"""
    )
)
_ALSO_FORENAMES = _set(
    "king rex rey re roi queen regina reine reina sultan duke earl prince princess count beata santo abbas abbe papa"
)
_OF = _set("of the de von di da du del della van d a al el l le la der dem den il lo")
_COURTESY = _set("mr mrs mme madame monsieur mlle mademoiselle herr frau")
_DEGREES = _set("phd dphil msc bsc mba llm lld esq ofm osb ocist ofmcap ocarm dr prof")
# After a comma these may just as well be initials.
_DEGREES_OR_INITIALS = _set("md ma ba bd dd jd sj op osa cssr rn frs obe cbe mbe qc kc mp v")
_ACADEMIC = re.compile(r"(?:(?:Dr|Prof|Mag|Dipl|Ing|Rev)\.[ -]*(?:(?:[a-z]{2,5}|h\. ?c)\. ?)*)+(?=[^\W\d]{2})")
_PSEUDO = re.compile(r"(?:pseudo[- ]+|ps\.[- ]*)(?=\w)", re.I)
_NUMERAL = re.compile(r"(?=[IVX])X{0,3}(?:IX|IV|V?I{0,4})\.?")
_NUMERALS = _set("ii iii iv vi vii viii ix xi xii xiii xiv xv xvi xvii xviii xix xx xxi xxii xxiii")
# A name with none of these words has no additions to look for.
_MARKS = RANKS | _COURTESY | _DEGREES | _NUMERALS | _set("of the pseudo st mag dipl ing rev")
_LATIN_ADJECTIVE = re.compile(r"\w{2}(?:ensis|[aei]nus|ae?us|eus|i[ao]?cus|ius|ites|ita|otes|ndus|aios|[ie]nos)$")

_LATIN_ENDINGS = ("us", "ensis", "ites", "otes", "ita", "aios", "nos")

WIFE = "a wife who goes by her husband's name"
_IDENTITIES = (
    ("a spirit", re.compile(r"(?:^|, )(?:spirit|esprit|espiritu|espirito|spirito|geist)(?:,|$)")),
    ("a pseudo-author", re.compile(r"(?:^|, )pseudo(?:,|$)")),
    (
        "a fictitious character",
        re.compile(r"ficti\w+ character|personnage (?:fictif|de fiction)|(?:fiktive|literarische) gestalt"),
    ),
    (WIFE, re.compile(r"(?:^|, )(?:mrs|mme|madame|frau|mevrouw)(?:,|$)")),
)
_WOMANS_ENDING = re.compile(r"(?:a|[iy]ne|nne|ette|elle|ie|ise|ice|ence|ilde|beth|ah|een|lyn|gard|trud[e]?)$")
_WOMEN = _set(
    """agnes alison amy ann annabel barbe betty blanche carol catherine charlotte claire constance daisy doris dorothy
    edith eleanor ellen emily esther ethel eve fanny frances grace hannah harriet hedwig helen helene irene isabel jane
    janet joan judith kate lilian lucy mabel margaret marguerite marion mary maud may mildred muriel nancy olive rachel
    rose ruth sally sarah susan therese winifred"""
)
_MEN = _set(
    """andrea antoine archie charlie clarence elijah elisha etienne ezra ira isaiah jeremiah joshua josiah laurence
    lawrence leslie luca maurice nicola nikola noah patrice terence wayne"""
)


def _tokens(text: str) -> list[str]:
    return text.lower().replace(".", " ").split() if text.isascii() else fold(text).split()


def restated(name: Name) -> Name:
    """The name with its additions in `numeration` and `epithet`, wherever the record had put them."""
    surname, forenames = name.surname, name.forenames
    if (
        not name.epithet
        and _MARKS.isdisjoint(_tokens(f"{surname} {forenames}"))
        and not surname.startswith(("Ps", "ps"))
    ):
        return name
    added: list[str] = []
    if found := _PSEUDO.match(surname):
        surname, added = surname[found.end() :], ["pseudo"]
    if forenames and surname.startswith("of "):
        surname, forenames = forenames, surname
    if forenames and _is_addition(forenames, surname, name.epithet):
        added.append(forenames)
        forenames = ""
    elif forenames:
        words = forenames.split()
        added += [each for each in words if fold(each) in _COURTESY and not each.isupper()]
        forenames = " ".join(each for each in words if each not in added)
    if not forenames:
        surname, around = _without_additions(surname)
        added = around + added
    epithet = ", ".join(filter(None, (*added, name.epithet)))
    numeration = name.numeration
    first, _, rest = epithet.replace(",", " ,", 1).partition(" ")
    if not forenames and not numeration and _NUMERAL.fullmatch(first):
        numeration, epithet = first.rstrip("."), rest.replace(" ,", ",").lstrip(", ")
    return replace(name, surname=surname, forenames=forenames, numeration=numeration, epithet=epithet)


def _is_addition(text: str, surname: str, epithet: str) -> bool:
    """Whether what follows the comma is no forename: `Louis, XI`, `Basil, Saint`, `Edwin Halbrook, PhD`."""
    if not (words := fold(text).split()):
        return False
    first, *others = words
    if _NUMERAL.fullmatch(text.split()[0]) and not surname.isupper():
        reigns = not _SOVEREIGNS.isdisjoint([*others, *fold(epithet).split()])
        return reigns or len(first) > 2 or (len(first) == 2 and bool(others or epithet))
    if first in _ALSO_FORENAMES and text[0].isupper():
        return others[:1] == ["of"]  # not in `Regina von` or `Earl D.`
    if first in RANKS:
        return not others or others[0] in _OF or others[0] in RANKS
    if "".join(words) in _DEGREES:
        return " " in surname and len("".join(words)) > 2
    return words == ["pseudo"] or (first in ("of", "the") and bool(others) and text[1:2].islower())


def _without_additions(direct: str) -> tuple[str, list[str]]:
    """Of a name in direct order: `Pope Leo X`, `Leo VI Sapiens`, `Christina Queen of Sweden`, `Mr. Wendlecombe`."""
    if found := _ACADEMIC.match(direct):
        direct = direct[found.end() :]
    words = direct.split()
    folded = [fold(each) for each in words]
    before: list[str] = []
    if len(words) > 1 and not words[0].isupper():
        first = folded[0]
        if first in _COURTESY or first == "st" or first in (_SAINTS | _SOVEREIGNS) - _ALSO_FORENAMES:
            before, words, folded = words[:1], words[1:], folded[1:]
    for place in range(1, len(words) - 1):
        numeral = _NUMERAL.fullmatch(words[place]) and (len(folded[place]) > 1 or not _SOVEREIGNS.isdisjoint(folded))
        if numeral or words[place] in ("of", "the") or (folded[place] in RANKS and folded[place + 1] in ("of", "von")):
            return " ".join(words[:place]), [" ".join(words[place:]), *before]
    return " ".join(words), before


def may_be_degree(forenames: str) -> bool:
    """`S.J.` is an order in `Edwin Tarbuckle, S.J.`, and initials in `Lloyd Jones, S.J.`."""
    return len(forenames) < 9 and "".join(_tokens(forenames)) in _DEGREES_OR_INITIALS


def byname_in(epithet: str) -> str:
    """The words that tell bearers of one forename apart: a place, or a name such as `the Blind` or `Damascenus`."""
    found: list[str] = []
    for part in epithet.split(","):
        introduced = False
        for written in re.split(r"[ '’-]+", part):
            folded = fold(written)
            if folded in _OF:
                introduced = True
            elif written[:1].isupper() and folded not in RANKS and (introduced or folded.endswith(_LATIN_ENDINGS)):
                found.append(written)
    return " ".join(found)


def is_latin_adjective(folded: str) -> bool:
    return _LATIN_ADJECTIVE.search(folded) is not None


def identity_in(epithet: str, forename: str) -> str:
    """What the epithet makes of the name's bearer, if that is someone else. `Mrs.` beside a woman's name does not."""
    text = ", ".join(fold(part) for part in re.split(r"[,;:()]", epithet) if part.strip())
    found = next((which for which, wording in _IDENTITIES if wording.search(text)), "")
    return "" if found == WIFE and is_womans(forename) else found


def is_womans(forename: str) -> bool:
    """Whether a folded forename is plainly a woman's, in the languages that have `Mrs.` and `Mme`."""
    return forename in _WOMEN or (forename not in _MEN and len(forename) > 2 and bool(_WOMANS_ENDING.search(forename)))

"""The words and signs of dates in many cataloguing languages, read into tokens."""

import re
import unicodedata
from typing import Literal, NamedTuple, cast

Word = Literal[
    "bc", "ad", "hijri", "solar", "century", "active", "born", "died", "before", "after", "about", "or", "filler"
]


class DateNumber(NamedTuple):
    """A year or a century. An `x` is an unknown digit."""

    digits: str
    month: int = 0
    day: int = 0


Token = DateNumber | Word | Literal["dash", "doubt"]

# The first that fits wins, so `b.c.` stands before `b.` and `a.d.` before `d.`.
_WORDS: dict[Word, str] = {
    "bc": r"b\.? ?c\.?(?: ?e)?|v(?:or|\.)? ?chr(?:istus)?|v\.? ?u\.? ?z|av(?:ant|\.)? ?j(?:\.?[ -]?c)?|a\.? ?(?:de )?c"
    r"|f\.? ?kr|př\.? ?kr|př\.? ?n\.? ?l|p\.? ?n\.? ?e|до ?н\.? ?э|π\.? ?χ|ق\.? ?م|לפנה\"?ס|לפני הספירה",
    "hijri": r"a\.? ?h|h\.? ?q|h(?!\.? ?sh)|ه\.? ?ق|ه(?!\.? ?ش)|هجري[ةه]?",
    "solar": r"h\.? ?sh|sh|ه\.? ?ش|ش",
    "ad": r"a\.? ?d|c\.? ?e|n(?:ach|\.)? ?chr(?:istus)?|ap(?:r|rès)?\.? ?j(?:\.?[ -]?c)?|d\.? ?(?:de )?c|e\.? ?kr"
    r"|po ?kr|n\.? ?[le]|н\.? ?э|μ\.? ?χ|م|ميلادي|לספירה",
    "century": r"cent(?:ury|uries)?|jh[dt]?|jahrh(?:underts?)?|siècles?|sec(?:olo|oli)?|séc(?:ulo)?|siglos?|saec|s"
    r"|stol(?:etí)?|eeuw|årh|wiek|w|вв?|век|ق|القرن|قرن|ה?מאה(?: ה-?)?|世紀|世纪",
    "active": r"fl(?:ourished|oruit|or)?|active?|actif|tätig|wirkte|wirkungszeit|lebte(?: noch)?|erwähnt|erw|činn[ýá]"
    r"|verksam|attiv[oa]|activ[oa]|reigned|reg|חי|פעיל|פעל|اشتهر|ازدهر|مزدهر|فل|حكم|كان حيا",
    "born": r"born|b|geb(?:oren)?|née?(?: en)?|nat[oa]|nar|født|född|ur|род|ولد|مولود|נולדה?|נו'",
    "died": r"died|d|gest(?:orben)?|morte?(?: en)?|mort[oa]|m|zemř|død|död|zm|ум|ت|د|توف[يى]|(?:ال)?متوف[يى]"
    r"|נפטרה?|נפ'?|מתה?",
    "before": r"not after|before|bef|vor|avant|ante|antes de|před|före|voor|до|قبل|לפני",
    "after": r"not before|after|aft|nach|après|post|dopo|después de|po|efter|na|после|بعد|אחרי|לאחר",
    "about": r"approximately|approx|about|circa|ca|c|um|etwa|vers|env|asi|ok|omkr|hacia|ок|около|حوال[يى]|حو|ح|نحو"
    r"|בערך",
    "or": r"or|oder|od|ou|o|of|eller|nebo|ir|lub|или|[أا]و|ر|או",
    "filler": r"[12]\. ?(?:hälfte|h|drittel|viertel)|(?:1st|2nd|first|second) half|anfang|mitte|ende|early|mid|late"
    r"|début|fin|the|гг?|سنة|عام|年",
}
_MONTH_NAMES = (
    "jan(?:uar[iy]?|vier|eiro|v)?|jänner|enero|gennaio",
    "feb(?:ruar[iy]?|rero|braio|r)?|f[eé]vr(?:ier)?|fevereiro",
    "mar(?:ch|zo|ço|s)?|märz?|mrz|maart|mrt",
    "apr(?:ile?)?|avr(?:il)?|abril",
    "ma[iy]o?|mei|maj|maggio",
    "jun(?:[ih]o|[ei])?|juin|giugno",
    "jul(?:[ih]o|[iy])?|juil(?:let|l)?|luglio",
    "aug(?:ustus|usti?)?|ao[uû]t|agosto",
    "sep(?:tember|ti?embre|t)?|settembre|setembro",
    "o[ck]t(?:ober|[ou]bre)?|ottobre|outubro",
    "nov(?:ember|i?embre|embro)?",
    "d[eé][cz](?:ember|embre|embro)?|dici?embre",
)
_MONTH = "(?:" + "|".join(_MONTH_NAMES) + r")(?![^\W\d])\.?"
_TOKEN = re.compile(
    rf"""(?P<dmy>(?P<d1>[0-9x]{{1,2}})\.\ ?(?P<m1>[0-9x]{{1,2}})\.\ ?(?P<y1>[0-9x]{{3,4}})(?![0-9]))
      | (?P<iso>(?P<y2>[0-9]{{4}})-(?P<m2>[01][0-9]|xx)-(?P<d2>[0-3][0-9]|xx)(?![0-9]))
      | (?P<ymd>(?P<y3>[0-9]{{3,4}}),?\ ?(?P<m3>{_MONTH})\ ?(?P<d3>[0-9]{{1,2}}(?![0-9]))?)
      | (?P<ydm>(?P<y4>[0-9]{{3,4}}),?\ (?P<d4>[0-9]{{1,2}})\.?\ ?(?P<m4>{_MONTH}))
      | (?P<named>(?:(?P<d5>[0-9]{{1,2}})(?:er|\.)?\ ?)?(?P<m5>{_MONTH})\ ?(?P<y5>[0-9]{{3,4}})(?![0-9]))
      | (?P<american>(?P<m6>{_MONTH})\ ?(?P<d6>[0-9]{{1,2}}),\ ?(?P<y6>[0-9]{{3,4}})(?![0-9]))
      | (?P<nothing>x{{2,}})
      | """
    + "|".join(rf"(?P<{word}>(?-x:{pattern})(?![^\W\d]))" for word, pattern in _WORDS.items())
    + r"""| (?P<number>(?P<digits>[0-9]+x*)(?:(?:st|nd|rd|th|[eè]me|er|e|de|ste)(?![^\W\d]|\.\ ?kr))?)
      | (?P<sign>[-?/*†~+]|v(?=[0-9]))
      | (?P<unread>\w)""",
    re.VERBOSE,
)
_SIGNS: dict[str, Token] = {
    "-": "dash",
    "?": "doubt",
    "~": "doubt",
    "/": "or",
    "*": "born",
    "v": "bc",
    "†": "died",
    "+": "died",
}
_DAY_GROUPS = {"dmy": 1, "iso": 2, "ymd": 3, "ydm": 4, "named": 5, "american": 6}

_FORMS = str.maketrans(
    dict.fromkeys("\u05be\u2010\u2011\u2012\u2013\u2014\u2015\u2212\u301c", "-")
    | {"؟": "?", "׳": "'", "״": '"', "،": ",", "ـ": ""}
)
_CENTURY = re.compile(rf"(?<![^\W\d])(?:{_WORDS['century']})(?![^\W\d])")
_ROMAN = re.compile(r"(?<!\w)(x{0,2})(ix|iv|v?i{0,3})(?<=[ivx])(?:e|ème|er)?\b(?!\.? ?chr)")
_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
# `19..`, `19??`, `189u` and `192.-`; but the stop of `d. 160.` only ends the heading.
_UNKNOWN_DIGITS = re.compile(
    r"""(?<![0-9])(?:
        ([0-9])[.?u]{3}
      | ([0-9]{2})[.?u]{2}
      | ([0-9]{3})u
      | (0[0-9]{2})\.
      | (1[0-9]{2}|20[0-9])\.(?=\ ?[-?])
      | (1[5-9][0-9]|20[0-9])\?(?=-(?:$|[0-9]{4}|\.\.))
      | (?<=1[0-9.]{3}-)(1[0-9]{2}|20[0-9])[.?]
      | (?<=1[0-9.]{3}\?-)(1[0-9]{2}|20[0-9])[.?]
    )(?![0-9a-z])""",
    re.VERBOSE,
)
_RUN_TOGETHER = re.compile(r"\b([6-9][0-9]{2}|1[0-9]{3})([6-9][0-9]{2}|1[0-9]{3}|20[0-9]{2})\b")
_DAY_OR_MONTH_FIRST = re.compile(r"(?<![0-9.])(?<![0-9]{4}-)([0-9]{1,2})([/-])([0-9]{1,2})\2([0-9]{4})(?![0-9])")
_YEAR_FIRST = re.compile(r"(?<![0-9.])([0-9]{4})([/.])([01][0-9])\2([0-3][0-9])(?![0-9])")
_MONTH_AND_YEAR = re.compile(r"(?<![0-9x./])(0?[1-9]|1[0-2])[/.]([12][0-9]{3})(?![0-9])")
_ROUND_YEARS = re.compile(r"\b([0-9]+?)(00?)(?:-talet|-tallet|'?s\b|er(?: jahre)?\b)")
_MONTH_AMID = re.compile(
    rf"\b([0-9]{{1,2}})(?:st|nd|rd|th)?(?:[-/]| of | de | )({_MONTH})(?:[-/]| de |,? )([0-9]{{3,4}})\b"
)
_MONTH_FIRST = re.compile(
    rf"(?<![0-9] )(?<![0-9], )\b({_MONTH})[ -]([0-9]{{1,2}})(?:st|nd|rd|th)?(?:,? |-)([0-9]{{4}})\b"
)
_EAST_ASIAN_DAY = re.compile(r"([0-9]{3,4}) ?[年년] ?([0-9]{1,2}) ?[月월](?: ?([0-9]{1,2}) ?[日일])?")
# RISM writes `1750c` (circa), `1802a` (ante) and `1760p` (post); `16.sc` for a century, `18.in`, `18.me`, `18.ex` or
# `18.2d` for a part of one, and `17/18` for two.
_RISM_YEAR = re.compile(r"(?<![0-9])([0-9]{3,4})([acp])(?= ?(?:[-+*/]|\.?$))")
_RISM_WORDS = {"a": "before", "c": "~", "p": "after"}
_RISM_CENTURY = re.compile(r"(?<![0-9.])([0-9]{1,2})\. ?(?:sc|in|me|ex|[1-4][dtq])(?!\w)")
_TWO_CENTURIES = re.compile(r"([0-9]{1,2})/([0-9]{1,2})\.?")


def tidy(text: str) -> str:
    """Lower case, with ASCII digits, hyphens and question marks, and without bidirectional controls."""
    if not text.isascii():
        text = "".join(
            str(unicodedata.decimal(character, character))
            for character in unicodedata.normalize("NFKC", text).translate(_FORMS)
            if unicodedata.category(character) not in ("Cf", "Mn")
        )
    return " ".join(text.lower().split())


def _month(text: str) -> int:
    if text.isdigit():
        return int(text)
    return next((month for month, name in enumerate(_MONTH_NAMES, 1) if re.fullmatch(name, text.rstrip("."))), 0)


def _restore_hyphen(found: re.Match[str]) -> str:
    """Put back the hyphen that conversions from right-to-left text lose, as in `18491905`."""
    return f"{found[1]}-{found[2]}" if 20 <= int(found[2]) - int(found[1]) <= 100 else found[0]


def _day_first(found: re.Match[str]) -> str:
    """Respell a date day first. If the order is ambiguous, as in `01/02/1900`, keep only the year."""
    month, day = sorted((int(found[1]), int(found[3])))
    return f"{day}.{month}.{found[4]}" if day > 12 or day == month else found[4]


def _without_rism_codes(text: str) -> str:
    if (pair := _TWO_CENTURIES.fullmatch(text)) and int(pair[1]) + 1 == int(pair[2]) <= 21:
        return f"{pair[1]}/{pair[2]} century"
    text = _RISM_YEAR.sub(lambda found: f"{_RISM_WORDS[found[2]]} {found[1]}", text)
    return _RISM_CENTURY.sub(r"\1 century", text)


def tokens(text: str) -> list[Token]:
    """Split a date into tokens. An unknown word gives no tokens at all, since it might change what the years mean."""
    text = tidy(text)
    if text.islower() or "/" in text:  # most dates have only figures and hyphens
        text = _MONTH_FIRST.sub(r"\2 \1 \3", _MONTH_AMID.sub(r"\1 \2 \3", _without_rism_codes(text)))
    if not text.isascii():
        text = _EAST_ASIAN_DAY.sub(lambda found: f"{found[3] or 'xx'}.{found[2]}.{found[1]}", text)
    if _CENTURY.search(text):
        text = _ROMAN.sub(lambda found: str(10 * len(found[1]) + _UNITS.index(found[2])), text)
    text = _UNKNOWN_DIGITS.sub(lambda found: found[found.lastindex or 0].ljust(4, "x"), text)
    text = _ROUND_YEARS.sub(lambda found: found[1] + "x" * len(found[2]), text)
    text = _DAY_OR_MONTH_FIRST.sub(_day_first, _YEAR_FIRST.sub(r"\1-\3-\4", text))
    text = _MONTH_AND_YEAR.sub(r"xx.\1.\2", text)
    text = _RUN_TOGETHER.sub(_restore_hyphen, text)
    result: list[Token] = []
    for found in _TOKEN.finditer(text):
        kind = found.lastgroup or "unread"
        if kind == "unread":
            return []
        if kind == "number":
            result.append(DateNumber(found["digits"]))
        elif kind == "sign":
            result.append(_SIGNS[found[0]])
        elif group := _DAY_GROUPS.get(kind):
            day = found[f"d{group}"] or ""
            if found[f"y{group}"].strip("x"):
                result.append(
                    DateNumber(found[f"y{group}"], _month(found[f"m{group}"]), int(day) if day.isdigit() else 0)
                )
        elif kind not in ("nothing", "filler"):
            result.append(cast(Word, kind))
    return result

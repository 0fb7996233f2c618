"""The NACO normalisation rules, as revised in April 2009.

They decide whether two headings clash within one file. They are too strict to match names across libraries.
"""

import re
import unicodedata

from .records import Name

_NON_SORTING = re.compile("\x98[^\x9c]*\x9c")
# Applied to upper case, so the small letters of the rules' table need no entries.
_REPLACED = {"Æ": "AE", "Œ": "OE", "Ø": "O", "Þ": "TH", "Đ": "D", "Ð": "D", "Ł": "L", "'": "", "[": "", "]": ""}
_KEPT = frozenset(",#&@+♯♭")
_KEPT_CATEGORIES = frozenset({"Lu", "Ll", "Lt", "Lo", "Nl", "No", "Sc"})
_DELETED_CATEGORIES = frozenset({"Cc", "Cf", "Co", "Cs", "Lm", "Mc", "Me", "Mn"})


def _decomposed_form(character: str) -> str:
    if character in _REPLACED:
        return _REPLACED[character]
    category = unicodedata.category(character)
    if character in _KEPT or category in _KEPT_CATEGORIES:
        return character
    if category == "Nd":
        return str(unicodedata.decimal(character))
    return "" if category in _DELETED_CATEGORIES else " "


class _Forms(dict[int, str]):
    """A translation table that works out each character when it is first met."""

    def __missing__(self, code: int) -> str:
        character = chr(code)
        if len(character.upper()) > 1:
            character = character.upper()
        # Marks go before the case changes, or a Greek iota subscript would become a letter.
        parts = (part for part in unicodedata.normalize("NFKD", character) if not unicodedata.combining(part))
        form = self[code] = "".join(map(_decomposed_form, "".join(parts).upper()))
        return form


_FORMS = _Forms()
_ASCII = bytes(ord(_FORMS[code] or " ") for code in range(128)) + bytes(128)
_ASCII_DELETED = bytes(code for code in range(128) if not _FORMS[code])


def naco(text: str, keep_comma: bool = True) -> str:
    """One subfield in NACO form. Only a name's main subfield keeps its first comma."""
    if text.isascii():
        form = text.encode().translate(_ASCII, _ASCII_DELETED).decode()
    else:
        if "\x98" in text:
            text = _NON_SORTING.sub("", text)
        form = text.translate(_FORMS)
    if "," in form:
        before, _, after = form.partition(",")
        after = after.replace(",", " ")
        form = f"{before},{after}" if keep_comma and after.strip() else f"{before} {after}"
    return " ".join(form.split() or text.split())


def naco_heading(name: Name) -> str:
    """The whole heading with its dates. Two that are equal in one file clash."""
    additions = (name.numeration, name.fuller, name.epithet, name.dates)
    return " ".join([naco(name.plain), *(naco(part, False) for part in additions if part)])

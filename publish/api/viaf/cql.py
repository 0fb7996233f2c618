"""CQL, as VIAF's clients write it: also with unquoted terms, and with unescaped quotation marks inside a term."""

import re
from collections.abc import Callable
from typing import Literal, NamedTuple

from ...search.conditions import Condition, Joined

MOST_CLAUSES = 20

_STRICT = re.compile(r'\s*(?:"((?:[^"\\]|\\.)*+)"|(==|<>|<=|>=|[=<>()/])|([^\s"=<>()/]+))', re.DOTALL)
# Here a term ends only at a quotation mark that the end of the query, or a further clause, follows.
_LENIENT = re.compile(
    r'\s*(?:"(.*?)"(?=[\s)]*+(?:$|sortby\s|(?:and|or|not)[\s(]++(?:"|\w+\.\w)))|(==|<>|<=|>=|[=<>()/])|([^\s"=<>()/]+))',
    re.DOTALL | re.IGNORECASE,
)
_BOOLEANS: dict[str, Literal["and", "or", "not"]] = {"and": "and", "or": "or", "not": "not"}
_ENDS = (*_BOOLEANS, "prox", "sortby")
_NAMED_RELATIONS = ("all", "any", "exact", "adj", "scr", "within", "encloses")
_SYMBOLS = ("=", "==", "<>", "<", ">", "<=", ">=")


class DiagnosticError(Exception):
    """One of SRU's numbered diagnostics."""

    def __init__(self, number: int, message: str, details: str = "") -> None:
        super().__init__(message)
        self.number = number
        self.details = details


class Clause(NamedTuple):
    index_name: str
    relation: str
    term: str


class _Token(NamedTuple):
    kind: Literal["term", "symbol", "word", "end"]
    text: str

    def is_word(self, *words: str) -> bool:
        return self.kind == "word" and self.text.lower() in words

    def is_symbol(self, *symbols: str) -> bool:
        return self.kind == "symbol" and self.text in symbols


def parse(query: str, meaning: Callable[[Clause], Condition]) -> Condition:
    """Parse a query strictly or, failing that, leniently. `meaning` translates each clause. Raises DiagnosticError."""
    try:
        return _Parser(_tokens(query, _STRICT), meaning).whole()
    except DiagnosticError as strict:
        try:
            return _Parser(_tokens(query, _LENIENT), meaning).whole()
        except DiagnosticError as lenient:
            raise (lenient if strict.number == 10 else strict) from None


def _syntax(cause: str) -> DiagnosticError:
    return DiagnosticError(10, "Query syntax error", f'{cause} Write for example: local.personalNames all "mark twain"')


def _tokens(query: str, pattern: re.Pattern[str]) -> list[_Token]:
    tokens: list[_Token] = []
    query, place = query.strip(), 0
    while place < len(query):
        if not (found := pattern.match(query, place)):
            raise _syntax("A quotation mark is not closed.")
        if found[1] is not None:
            tokens.append(_Token("term", re.sub(r"\\(.)", lambda escape: escape[1].replace("*", " "), found[1])))
        else:
            tokens.append(_Token("symbol", found[2]) if found[2] else _Token("word", found[3]))
        place = found.end()
    return tokens


class _Parser:
    def __init__(self, tokens: list[_Token], meaning: Callable[[Clause], Condition]) -> None:
        self._tokens = tokens
        self._meaning = meaning
        self._place = 0
        self._clauses = 0

    def whole(self) -> Condition:
        condition = self._joined(0)
        if self._next().is_word("sortby"):
            if self._next(1).text.lower().removeprefix("local.") != "holdingscount":
                raise DiagnosticError(80, "Sort not supported", "The only order is holdingscount.")
        elif self._next().kind != "end":
            raise _syntax(f"{self._next().text} is not expected there.")
        return condition

    def _next(self, ahead: int = 0) -> _Token:
        place = self._place + ahead
        return self._tokens[place] if place < len(self._tokens) else _Token("end", "")

    def _take(self) -> _Token:
        self._place += 1
        return self._next(-1)

    def _joined(self, depth: int) -> Condition:
        """All booleans bind alike, from left to right."""
        condition = self._clause(depth)
        while self._next().is_word(*_BOOLEANS):
            operator = _BOOLEANS[self._take().text.lower()]
            self._skip_modifiers()
            condition = Joined(operator, [condition, self._clause(depth)])
        if self._next().is_word("prox"):
            raise DiagnosticError(37, "Unsupported boolean operator", "prox")
        return condition

    def _clause(self, depth: int) -> Condition:
        if self._next().is_symbol("("):
            if depth >= MOST_CLAUSES:
                raise DiagnosticError(13, "Invalid or unsupported use of parentheses", "They are nested too deeply.")
            self._take()
            condition = self._joined(depth + 1)
            if not self._take().is_symbol(")"):
                raise _syntax("A parenthesis is not closed.")
            return condition
        self._clauses += 1
        if self._clauses > MOST_CLAUSES:
            raise DiagnosticError(38, "Too many boolean operators in query", str(MOST_CLAUSES - 1))
        index, relation = "cql.serverChoice", "all"
        if self._has_index():
            index, relation = self._take().text, self._take().text.lower().removeprefix("cql.")
            self._skip_modifiers()
        return self._meaning(Clause(index, relation, self._term()))

    def _has_index(self) -> bool:
        first, second = self._next(), self._next(1)
        if first.kind != "word":
            return False
        if second.is_symbol(*_SYMBOLS) or second.is_word(*_NAMED_RELATIONS):
            return True
        # An index's name has a full stop inside it, which an initial has not.
        named = bool(re.fullmatch(r"[A-Za-z]{2,}\.[A-Za-z]{2,}", first.text))
        return named and second.kind == "word" and not second.is_word(*_ENDS)

    def _term(self) -> str:
        if self._next().kind == "term":
            return self._take().text
        words: list[str] = []
        while self._next().kind == "word" and not self._next().is_word(*_ENDS):
            words.append(self._take().text)
        if not words:
            raise _syntax("A search term is missing.")
        return " ".join(words)

    def _skip_modifiers(self) -> None:
        while self._next().is_symbol("/") and self._next(1).kind == "word":
            self._place += 4 if self._next(2).is_symbol(*_SYMBOLS) else 2

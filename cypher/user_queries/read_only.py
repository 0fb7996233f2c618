"""Checking a user's query, token by token, before an engine sees it.

The engines refuse writes themselves: the embedded file is open read-only, and Neo4j gets a read transaction. Both would
still read or write other files, fetch addresses or open other databases, and that is refused here.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...ontology.errors import OnomastError

_TOKEN = re.compile(
    r"""(?P<space>\s+|//[^\r\n]*|/\*.*?\*/)
    |(?P<string>'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+")
    |(?P<quoted>(?:`[^`]*`)+)
    |(?P<parameter>\$(?:[0-9]+|\w+|`[^`]*`))
    |(?P<number>0x[0-9a-f]+|[0-9][0-9_]*(?:e[-+]?[0-9]+)?)
    |(?P<word>\w+)
    |(?P<sign>(?!/\*)[-+*/%^=<>!~&|.,:;?$(){}\[\]])""",
    re.VERBOSE | re.DOTALL | re.IGNORECASE,
)
# Neo4j replaces these escapes before it reads the query, so they could end a string that the check takes for open.
_ESCAPED_QUOTE = re.compile(r"(?<!\\)(?:\\\\)*\\u+00(?:22|27|5c|60)", re.IGNORECASE)

_READING = frozenset({"MATCH", "OPTIONAL", "UNWIND", "WITH", "RETURN", "CALL", "LET"})
_WRITING = frozenset({"CREATE", "MERGE", "INSERT", "SET", "REMOVE", "DELETE", "FOREACH", "DROP", "ALTER"})
_OUTSIDE = frozenset({"COPY", "LOAD", "EXPORT", "IMPORT", "ATTACH", "DETACH", "USE", "INSTALL", "UNINSTALL"})
_SCHEMA_LISTS = frozenset({"INDEX", "INDEXES", "CONSTRAINT", "CONSTRAINTS"})
# Before one of these and a bracket, `call` is the name of a variable.
_AFTER_A_NAME = frozenset(
    {"MATCH", "WHERE", "WITH", "UNWIND", "RETURN", "AND", "OR", "XOR", "IN", "CONTAINS", "WHEN", "THEN", "ELSE"}
)
# The procedures that describe the graph. Others read files or change settings.
_PROCEDURES = (
    *("show_tables", "table_info", "show_connection", "show_functions", "db_version"),
    *("db.labels", "db.relationshipTypes", "db.propertyKeys", "db.schema.visualization"),
    *("db.schema.nodeTypeProperties", "db.schema.relTypeProperties"),
)


class _Token(NamedTuple):
    kind: str
    text: str
    start: int

    @property
    def key(self) -> str:
        """A word or a sign as the grammar has it. A string or a quoted name keeps its quotes, so it is never one."""
        return self.text.upper()


_NOTHING = _Token("", "", 0)


@dataclass(frozen=True)
class CheckedQuery:
    text: str  # with blanks for its comments, which the engines end in different places, and for `mode`
    mode: str  # EXPLAIN, PROFILE or empty
    tokens: Sequence[_Token]

    @property
    def parameters(self) -> list[str]:
        return list(dict.fromkeys(token.text[1:].strip("`") for token in self.tokens if token.kind == "parameter"))

    def with_integers(self, values: Mapping[str, int]) -> str:
        """The text with these numbers in the place of their parameters."""
        text = self.text
        for token in reversed(self.tokens):
            if token.kind == "parameter" and (number := values.get(token.text[1:].strip("`"))) is not None:
                text = f"{text[: token.start]}({number}){text[token.start + len(token.text) :]}"
        return text

    def headers(self) -> list[str]:
        """The names of the columns as Neo4j gives them: each one's alias, or else its expression as written."""
        items: list[list[_Token]] = []
        depth = 0
        for place, token in enumerate(self.tokens):
            keyword = token.key if not depth and not _is_name(self.tokens, place) else ""
            depth += (token.text in ("(", "[", "{")) - (token.text in (")", "]", "}"))
            if items and keyword in ("ORDER", "SKIP", "LIMIT", "UNION"):
                break
            if keyword == "RETURN" or (items and keyword == ","):
                items.append([])
            elif items and (items[-1] or keyword != "DISTINCT"):
                items[-1].append(token)
        if not all(item and item[-1].text != "*" for item in items):
            return []
        return [
            item[-1].text.strip("`")
            if len(item) == 1 or item[-2].key == "AS"
            else self.text[item[0].start : item[-1].start + len(item[-1].text)]
            for item in items
        ]

    def write_refusal(self) -> OnomastError:
        return _refusal(self.text, self._write_clause() or self.tokens[0], "the query would change the graph")

    def failure(self, cause: str) -> OnomastError:
        """Make the error for a query that the engine rejected. A write is reported as one, whatever else is wrong."""
        if self._write_clause():
            return self.write_refusal()
        cause = " ".join(cause.split()).rstrip(".")
        return OnomastError(f"The query failed: {cause}. docs/graph.md has the model, and how the engines differ.")

    def _write_clause(self) -> _Token | None:
        tokens = self.tokens
        return next((one for at, one in enumerate(tokens) if one.key in _WRITING and not _is_name(tokens, at)), None)


def checked_query(text: str) -> CheckedQuery:
    """Tokenise a query. Raises OnomastError unless it is a single statement that reaches only this graph."""
    tokens = list(_tokens(text))
    while tokens and tokens[-1].text == ";":
        tokens.pop()
    mode = tokens.pop(0).key if tokens and tokens[0].key in ("EXPLAIN", "PROFILE") else ""
    if not tokens:
        raise OnomastError("The query is empty. Give one, such as: MATCH (a:Authority) RETURN a.heading LIMIT 5")
    _check_beginning(text, tokens)
    for place in range(len(tokens)):
        _check_token(text, tokens, place)
    blanked = list(re.sub(r"[^\n]", " ", text))
    for token in tokens:
        blanked[token.start : token.start + len(token.text)] = token.text
    return CheckedQuery("".join(blanked).rstrip(), mode, tokens)


def _tokens(text: str) -> Iterator[_Token]:
    if odd := re.search("[\0\ud800-\udfff]", text):
        raise OnomastError(f"{_place(text, odd.start())}: this is not text in UTF-8. Encode the query so.")
    start = 0
    while start < len(text):
        if not (found := _TOKEN.match(text, start)):
            if text[start] in "'\"`/":
                raise OnomastError(f"{_place(text, start)}: what is opened here is never closed. Close it.")
            raise OnomastError(f"{_place(text, start)}: Cypher has no {text[start]!r}. Put text in straight quotes.")
        if found.lastgroup != "space":
            if _ESCAPED_QUOTE.search(found[0]):
                raise OnomastError(f"{_place(text, start)}: write a quote or backslash as \\' or \\\\, not with \\u.")
            yield _Token(found.lastgroup or "", found[0], start)
        start = found.end()


def _check_beginning(text: str, tokens: Sequence[_Token]) -> None:
    first = tokens[0]
    if first.key in _WRITING:
        raise _refusal(text, first, "the query would change the graph")
    if first.key in _OUTSIDE:
        raise _refusal(text, first, f"{first.key} reaches files, extensions or other databases")
    if first.key not in _READING and not (first.key == "SHOW" and _at(tokens, 1).key in _SCHEMA_LISTS):
        raise _refusal(text, first, f"a query begins with MATCH, UNWIND, WITH or RETURN, not with {first.text[:30]}")


def _check_token(text: str, tokens: Sequence[_Token], place: int) -> None:
    before, token, after = _at(tokens, place - 1), tokens[place], _at(tokens, place + 1)
    if token.text == ";":
        raise OnomastError(f"{_place(text, token.start)}: a second statement follows. Run one at a time.")
    with_headers = after.key == "WITH" and _at(tokens, place + 2).key == "HEADERS"
    if token.key == "LOAD" and (after.key in ("FROM", "CSV") or with_headers):
        raise _refusal(text, token, "LOAD reaches files or other servers")
    if token.key == "USE" and before.key in ("{", "UNION", "ALL", "NEXT") and after.kind in ("word", "quoted"):
        raise _refusal(text, token, "USE reaches another database")
    if token.key == "CALL" and (name := _procedure(tokens, place)) and name.lower() not in map(str.lower, _PROCEDURES):
        raise _refusal(text, token, f"{name} is not among the procedures that describe the graph")


def _procedure(tokens: Sequence[_Token], place: int) -> str:
    """What the word CALL calls. Empty before a subquery, and where it is only the name of something."""
    parts: list[str] = []
    end = place
    while _at(tokens, end + 1).kind in ("word", "quoted") and (not parts or _at(tokens, end).text == "."):
        parts.append(tokens[end + 1].text.strip("`"))
        end += 2
    is_call = len(parts) > 1 or (_at(tokens, end).text == "(" and _at(tokens, place + 1).key not in _AFTER_A_NAME)
    return ".".join(parts) if is_call or place == 0 else ""


def _is_name(tokens: Sequence[_Token], place: int) -> bool:
    """Whether a word stands as a property, a label, an alias or the key of a map."""
    named = _at(tokens, place - 1).key in (".", ":", "AS") or _at(tokens, place + 1).text == ":"
    return named and tokens[place].kind == "word"


def _at(tokens: Sequence[_Token], place: int) -> _Token:
    return tokens[place] if 0 <= place < len(tokens) else _NOTHING


def _place(text: str, start: int) -> str:
    lines = text[:start].split("\n")
    return f"The query, line {len(lines)}, column {len(lines[-1]) + 1}"


def _refusal(text: str, token: _Token, cause: str) -> OnomastError:
    return OnomastError(f"{_place(text, token.start)}: refused, since {cause}. Queries here are read-only.")


def timed_out(seconds: float | None) -> OnomastError:
    limit = f"its limit of {seconds:g} s" if seconds else "the server's time limit"
    return OnomastError(f"The query timed out: it was stopped at {limit}. Narrow it, or give a longer timeout.")

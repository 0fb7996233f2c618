"""Search conditions, and their translation into Tantivy queries."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Literal

from tantivy import FieldType, Occur, Query, Schema

from ...ontology.records import Name
from .words import number_term, sound_of, translations, whole, words

MOST_WORDS = 32

Scope = Literal["heading", "name", "related", "title"]


class Closeness(IntEnum):
    """How a word may differ from what was typed. Each step includes those before it."""

    HEADING = 0  # the words are a whole heading
    NAME = 1  # or a whole variant
    OWN_WORDS = 2  # or all in the person's own names
    WORDS = 3
    STARTS = 4
    SOUNDS = 5
    ONE_TYPO = 6
    TWO_TYPOS = 7


@dataclass(frozen=True)
class Words:
    """A search for words. One that ends in `*` is a prefix. In titles and related names, only whole words match."""

    text: str
    scopes: tuple[Scope, ...] = ("name",)
    relation: Literal["all", "any", "exact"] = "all"


@dataclass(frozen=True)
class Holds:
    """The cluster has one of these record numbers, source codes or ids."""

    field: Literal["number", "source", "id"]
    values: Sequence[str | int]


@dataclass(frozen=True)
class Period:
    """The person's years of life or activity overlap these years."""

    first: int | None
    last: int | None


@dataclass(frozen=True)
class Joined:
    """Conditions joined by an operator. `not` is the first part without the others.

    An `and` of no parts matches everybody, and an `or` of none matches nobody.
    """

    operator: Literal["and", "or", "not"]
    parts: Sequence["Condition"]


Condition = Words | Holds | Period | Joined


def names_in(condition: Condition) -> Condition:
    """The condition without its filters on source and years, and without its `not` parts."""
    match condition:
        case Holds("source") | Period():
            return Joined("and", ())
        case Joined("not", parts):
            return names_in(parts[0])
        case Joined(operator, parts):
            return Joined(operator, [names_in(part) for part in parts])
        case _:
            return condition


def all_of(queries: Iterable[Query], without: Iterable[Query] = ()) -> Query:
    clauses = [(Occur.Must, query) for query in queries] + [(Occur.MustNot, query) for query in without]
    return clauses[0][1] if len(clauses) == 1 and clauses[0][0] == Occur.Must else Query.boolean_query(clauses)


def any_of(queries: Iterable[Query]) -> Query:
    clauses = [(Occur.Should, query) for query in queries]
    return clauses[0][1] if len(clauses) == 1 else Query.boolean_query(clauses)


class Queries:
    def __init__(self, schema: Schema) -> None:
        self._schema = schema

    def term(self, field: str, value: str | int) -> Query:
        return Query.term_query(self._schema, field, value, "basic")

    def between(self, field: str, least: int | None, most: int | None) -> Query:
        bounds = (-(2**63) if least is None else least, 2**63 - 1 if most is None else most)
        least, most = (max(-(2**63), min(bound, 2**63 - 1)) for bound in bounds)
        return Query.range_query(self._schema, field, FieldType.Integer, least, most)

    def of(self, condition: Condition, closeness: Closeness) -> Query:
        match condition:
            case Words():
                return self._words(condition, closeness)
            case Holds("id", values):
                return all_of([self.term("kind", "person"), any_of(self.term("id", value) for value in values)])
            case Holds(field, values):
                return any_of(self.term(field, number_term(str(value))) for value in values)
            case Period(first, last):
                return all_of([self.between("last_year", first, None), self.between("first_year", None, last)])
            case Joined("or", parts):
                return any_of(self.of(part, closeness) for part in parts)
            case Joined("and", parts):
                return all_of([self.of(part, closeness) for part in parts] or [self.term("kind", "person")])
            case Joined(_, parts):
                return all_of([self.of(parts[0], closeness)], [self.of(part, Closeness.WORDS) for part in parts[1:]])

    def _words(self, condition: Words, closeness: Closeness) -> Query:
        found = words(condition.text)
        names: list[Scope] = [scope for scope in condition.scopes if scope in ("heading", "name")]
        if closeness <= Closeness.NAME or (names and condition.relation == "exact"):
            # A single word that is somebody's whole variant is too weak a match to rank above better-known persons.
            lone = len(found) == 1 and closeness == Closeness.NAME
            scopes = ["heading"] if names and (closeness == Closeness.HEADING or lone) else names
            return any_of(self.term(f"{scope}_whole", whole(found)) for scope in scopes)
        cut = {word for part in condition.text.split("*")[:-1] for word in words(part)[-1:]}
        each = [
            any_of(
                query
                for scope in (names if closeness == Closeness.OWN_WORDS else condition.scopes)
                for query in self._word(scope, word, max(closeness, Closeness.STARTS) if word in cut else closeness)
            )
            for word in list(dict.fromkeys(found))[:MOST_WORDS]
        ]
        query = any_of(each) if condition.relation == "any" else all_of(each)
        if closeness < Closeness.SOUNDS:
            return query
        surname, _, forenames = condition.text.partition(",")
        terms = sorted(translations(Name(surname.strip(), forenames.strip())))
        return any_of([query, *(self.term(f"{scope}_sound", term) for scope in names for term in terms)])

    def _word(self, scope: Scope, word: str, closeness: Closeness) -> list[Query]:
        if closeness <= Closeness.WORDS or scope not in ("heading", "name"):
            return [self.term(scope, word)]
        queries = [self.term(f"{scope}_start", word)]
        if closeness >= Closeness.SOUNDS:
            queries.append(self.term(f"{scope}_sound", sound_of(word)))
        if closeness >= Closeness.ONE_TYPO and len(word) >= 3 and not word.isdigit():
            typos = 2 if closeness == Closeness.TWO_TYPOS and len(word) >= 8 else 1
            queries.append(Query.fuzzy_term_query(self._schema, scope, word, typos))
        return queries

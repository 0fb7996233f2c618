"""A pseudonym is an identity of its own, however much it shares with the person's others."""

from ....ontology.names import compare_forms, forms_of
from ....ontology.records import Name, Relation
from .person import MOST_NAMES, OTHER_IDENTITIES, Names


def other_identity(a: Names, b: Names) -> str:
    """Why two records stand for different identities, if either says so."""
    for one, other in (a, b), (b, a):
        if name := _named_as_another(one, other):
            relation = "a related name" if name.relation is Relation.UNSTATED else _WORDING.get(name.relation)
            return f"{one.authority.key} names {name.plain} as {relation or 'another identity'}"
    kinds = {a.authority.identity, b.authority.identity}
    if kinds != {""} and _in_one_script(a, b) and not _closeness(a.authority.heading, b):
        if "shared pseudonym" in kinds and len(kinds) > 1:
            return "a shared pseudonym is not one of its writers"
        if not _shares_a_word(a, b):
            return "a pseudonym is an identity of its own"
    return ""


_WORDING = {
    Relation.PSEUDONYM: "a pseudonym",
    Relation.REAL_NAME: "the real name",
    Relation.SHARED_PSEUDONYM: "a shared pseudonym",
    Relation.FAMILY: "a relative",
    Relation.OTHER_PERSON: "another person",
}


def _named_as_another(one: Names, other: Names) -> Name | None:
    """The name by which a record refers to the other's heading, where that fits better than its own heading does."""
    authority = one.authority
    marked = [name for name in authority.variants[:MOST_NAMES] if name.relation in OTHER_IDENTITIES]
    if not marked and not authority.related:
        return None
    for name in authority.related:
        if other.authority.key in name.links:
            return name
    own = _closeness(authority.heading, other)
    for name in authority.related[:MOST_NAMES]:
        if _closeness(name, other) > max(own + 0.1, 0.6):
            return name
    # Within a single record, a variant that is much like the heading is the same identity, whatever its mark.
    if not own and not _shares_a_word(one, other):
        return next((name for name in marked if _closeness(name, other) > 0.6), None)
    return None


def _closeness(name: Name, other: Names) -> float:
    return max(
        (compare_forms(form, heading).closeness for form in forms_of(name) for heading in other.headings), default=0
    )


def _in_one_script(a: Names, b: Names) -> bool:
    return bool(a.headings and b.headings) and a.headings[0].script == b.headings[0].script


def _shares_a_word(a: Names, b: Names) -> bool:
    """Of the surnames."""
    ours, theirs = ({word.sound for form in each.headings[:1] for word in form.surname} for each in (a, b))
    return not ours.isdisjoint(theirs)

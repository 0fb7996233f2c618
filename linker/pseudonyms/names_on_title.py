"""Find which of a person's identities a single title record names, in its statement of responsibility or its title."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from ...ontology.names import compare_names, fold
from ...ontology.records import Name, TitleKind, TitleRecord
from .statements import NameSpan, name_spans
from .tokens import Role, TokenisedText, role_of, tokenise

STATEMENT, TITLE, PARENT = "statement", "title", "parent"
MOST_NAMES = 300
_MOST_OTHERS = 30
_WRITING_AS = re.compile(r"\b(?:as|als|som|como|pseud\w*|(?:name|namen|nom)(?: de| von| of)?)(?: de)?$")

Names = Mapping[str, Sequence[Name]]  # of each identity, the heading first


class NameOccurrence(NamedTuple):
    """One place where a title record has one of the person's names."""

    identities: tuple[str, ...]  # several if it fits them equally; none if the surname has someone else's forename
    name: Name  # the heading or variant that fits
    span: NameSpan
    where: str
    sure: bool
    writing_as: bool = False  # it is introduced as the name that was used


def reassign_variants(names: Names) -> dict[str, list[Name]]:
    """Give each variant name to the identity whose heading it fits best.

    When a record is split, the names of the new identity are often left behind as variants in the old record.
    """
    found = {key: [own[0]] for key, own in names.items()}
    for key, own in names.items():
        for variant in own[1:MOST_NAMES]:
            fits = {other: compare_names(variant, theirs[0]).closeness for other, theirs in names.items()}
            best = max(fits, key=fits.__getitem__)
            found[best if fits[best] >= 0.6 and fits[best] > fits[key] else key].append(variant)
    return found


def find_names(
    record: TitleRecord, position: int, names: Names, parent: TitleRecord | None = None, kin: Iterable[int] = ()
) -> list[NameOccurrence]:
    """The occurrences of the person's names that may be meant by the field at `position`.

    The statement of responsibility, the title and the multi-part work are searched in turn, until one has a sure
    occurrence. If none has, the doubtful ones are returned. `kin` are the positions of the person's other fields.
    """
    role, own = role_of(record.mentions[position]), {position, *kin}
    others = [each.name for at, each in enumerate(record.mentions) if at not in own and each.entry != "subject"]
    by_role = len({role_of(record.mentions[at]) for at in own} - {Role.UNSTATED}) > 1
    doubtful: list[NameOccurrence] = []
    for where, tokenised in _sources(record, parent):
        found = _in_text(tokenised, where, names, others[:_MOST_OTHERS])
        fitting = [each for each in found if _fits_role(role, each.span, tokenised, by_role)]
        if any(each.sure for each in fitting):
            # If the person has no field for the other role, "A, translated by B" may be a way to say "writing as".
            return [each for each in found if each.sure and (each in fitting or (each.span.whole and not by_role))]
        doubtful += fitting
        doubtful += (each._replace(sure=False) for each in found if each not in fitting and each.span.whole)
    return doubtful


def _fits_role(role: Role, span: NameSpan, tokenised: TokenisedText, by_role: bool) -> bool:
    """Whether a name in the text can be meant by a field with this role.

    Fields and statements give roles loosely, so a full name mostly can. `by_role` is for a person who has fields for
    several roles, each of which may have its own name.
    """
    told = span.role
    if not role or role & (told or Role.CREATOR):
        return True
    if by_role or tokenised.is_title:
        return False
    if Role.CREATOR not in role:
        return span.whole or not told
    return bool(told & (Role.EDITOR | Role.ILLUSTRATOR if span.whole else Role.EDITOR)) and span.first < span.last


def _sources(record: TitleRecord, parent: TitleRecord | None) -> Iterator[tuple[str, TokenisedText]]:
    yield STATEMENT, tokenise(record.responsibility)
    yield TITLE, _title(record)
    yield PARENT, tokenise(record.parent_responsibility)
    if parent:
        yield PARENT, tokenise(parent.responsibility)
        yield PARENT, _title(parent)
    elif record.parent or record.part or record.parent_responsibility:
        yield PARENT, tokenise(" ; ".join(record.series), is_title=True)


def _title(record: TitleRecord) -> TokenisedText:
    proper = [title for title in record.titles if title.kind is TitleKind.PROPER][:1]
    return tokenise(" : ".join([*(f"{title.text} : {title.subtitle}" for title in proper), record.part]), is_title=True)


def _in_text(tokenised: TokenisedText, where: str, names: Names, others: Sequence[Name]) -> list[NameOccurrence]:
    """The person's names in one text. Of names that overlap, the one that fits best and covers most words is kept."""
    ranked = sorted(
        (
            (_rank(span) - 0.02 * bool(at), key, at, span)
            for key, own in names.items()
            for at, name in enumerate(own)
            for span in name_spans(name, tokenised)
        ),
        key=lambda each: (-each[0], each[1], each[2], each[3].first),
    )
    rivals = [span for name in others for span in name_spans(name, tokenised) if span.fit] if ranked else []
    found: list[NameOccurrence] = []
    for rank, key, at, span in ranked:
        if any(_overlap(span, each.span) for each in found):
            continue
        if any(_is_better_match(rival, span) for rival in rivals):
            continue
        equals = {other for their, other, _, there in ranked if their > rank - 0.015 and _overlap(span, there)}
        lead = fold(tokenised.text[: tokenised.tokens[span.first].start])
        identities = tuple(sorted(equals)) if span.fit else ()
        found.append(NameOccurrence(identities, names[key][at], span, where, span.sure, bool(_WRITING_AS.search(lead))))
    return sorted(found, key=lambda each: each.span.first)


def _is_better_match(rival: NameSpan, span: NameSpan) -> bool:
    """Whether another person in the record fits these words better.

    In `Leo & Susanna Bigger`, both keep their match.
    """
    if not _overlap(span, rival) or span.first < rival.first:
        return False
    return _rank(rival) > _rank(span) or (_rank(rival) == _rank(span) and span.fit < 0.9)


def _rank(span: NameSpan) -> float:
    return span.fit and span.fit + 0.05 * (span.last - span.first)


def _overlap(one: NameSpan, other: NameSpan) -> bool:
    return one.first <= other.last and other.first <= one.last


def identities_named(occurrences: Iterable[NameOccurrence]) -> list[str]:
    """The identities that are named beyond doubt, in the order of the text."""
    return list(dict.fromkeys(each.identities[0] for each in occurrences if each.sure and len(each.identities) == 1))

"""The enhanced authority record of Bennett et al. (2006): an authority with what its title records add."""

from enum import StrEnum

from .records import Authority
from .value import Value


class Element(StrEnum):
    """The elements of the paper's figure 4, with subject headings and series."""

    ISBN = "isbn"
    ISSN = "issn"
    LCCN = "lccn"
    TITLE = "title"
    ABBREVIATED_TITLE = "abbreviated title"
    UNIFORM_TITLE = "uniform title"
    TRANSLATED_TITLE = "translated title"
    COLLECTIVE_TITLE = "collective title"
    VARIANT_TITLE = "variant title"
    NAME_TITLE = "name-title"
    LISTED_TITLE = "listed title"
    CITED_TITLE = "cited title"
    PUBLISHER_NUMBER = "publisher number"
    PUBLISHER = "publisher"
    COUNTRY = "country"
    NAME_USAGE = "name usage"
    LANGUAGE = "language"
    ROLE = "role"
    SUBJECT_AREA = "subject area"
    SUBJECT = "subject"
    SERIES = "series"
    DECADE = "decade"
    FORMAT = "format"
    COAUTHOR = "co-author"
    CORPORATE_COAUTHOR = "corporate co-author"
    NAME_SUBJECT = "name as subject"  # persons whom this one wrote about
    SUBJECT_USAGE = "subject usage"  # titles about this person


TITLE_ELEMENTS = (
    Element.TITLE,
    Element.UNIFORM_TITLE,
    Element.NAME_TITLE,
    Element.LISTED_TITLE,
    Element.TRANSLATED_TITLE,
    Element.VARIANT_TITLE,
    Element.ABBREVIATED_TITLE,
    Element.COLLECTIVE_TITLE,
    Element.CITED_TITLE,
)


class Tally(Value, frozen=True, array_like=True):
    """A value and the number of records that give it.

    Text is in NACO form, with `written` as a record has it. Codes and numbers (`9783827422743`, `ger`, `197x`,
    `ddc:512.73`) stand as they are. `detail` is a title's subtitle, or the record key that a co-author's field cites.
    """

    value: str
    count: int = 1
    written: str = ""
    detail: str = ""

    @property
    def text(self) -> str:
        return self.written or self.value


class EnhancedAuthority(Value, frozen=True):
    """An authority with the values of its title records, counted for each element and commonest first.

    Its titles include those that the machine or a cataloguer has linked to it, and not those that were moved away.
    """

    authority: Authority
    elements: dict[Element, tuple[Tally, ...]] = {}  # noqa: RUF012 (msgspec copies the default)
    records: tuple[str, ...] = ()  # the keys of the associated title records
    first_published: int | None = None
    last_published: int | None = None
    as_catalogued: "EnhancedAuthority | None" = None  # by the libraries' own links alone, where that differs

    @property
    def key(self) -> str:
        return self.authority.key

    @property
    def evidence(self) -> "EnhancedAuthority":
        """The record as matching may use it: without the title links that Onomast or a cataloguer made.

        Those can rest on a cluster, and so must not be evidence for it.
        """
        return self.as_catalogued or self

    def tallies(self, *elements: Element) -> list[Tally]:
        return [tally for element in elements for tally in self.elements.get(element, ())]

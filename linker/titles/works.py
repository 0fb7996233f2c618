"""The keys that group title records into works and manifestations. Records that share a key belong together."""

import re
from functools import lru_cache

from ...ontology.names import fold, form_of
from ...ontology.names.forms import run_together
from ...ontology.records import Name, TitleKind, TitleRecord
from ..kinds.person.commonplace import listed

MOST_TITLES = 6
MOST_CREATORS = 6
_ARTICLES = frozenset("the a an der die das ein eine le la les l un une el los las il lo gli de het een".split())  # noqa: SIM905
# Words that say what kind of book it is, not which. A title of nothing else is generic.
_GENERIC_WORDS = frozenset(
    """and und et of in to for zum zur fur von des the a an der die das im on new neue other andere selected collected
    complete ausgewahlte gesammelte samtliche volume vol band bd teil part tome editorial preface foreword vorwort
    einleitung nachwort review reviews book rezension rezensionen buchbesprechung buchbesprechungen besprechungen
    obituary nachruf erratum correction corrigendum reply comment comments letter editor news notes index abstract
    abstracts conclusion conclusions discussion roman novel final annual bericht jahresbericht abschlussbericht
    schlussbericht tagungsband handbook handbuch manual lehrbuch textbook grundlagen katalog catalog untitled ohne titel
    paintings drawings photographs zeichnungen bilder fotografien arbeiten studies studien beitrage""".split()  # noqa: SIM905
)
_NOT_A_WORK = (TitleKind.COLLECTIVE, TitleKind.ABBREVIATED)


def plain_title(text: str) -> str:
    """The title folded, without a leading article."""
    words = fold(text).split()
    return " ".join(words[1:] if len(words) > 1 and words[0] in _ARTICLES else words)[:150]


def is_generic(plain: str) -> bool:
    """Whether many unrelated works have this title: `poems`, `gesammelte werke band 2`, `annual report 1998`."""
    generic = listed("generic titles")
    return plain in generic or all(
        word in _GENERIC_WORDS or word in generic or word.isdigit() or len(word) < 2 for word in plain.split()
    )


def title_key(text: str, subtitle: str = "") -> str:
    """A title normalised for matching. It is empty for a generic title, unless the subtitle makes it distinctive."""
    plain = plain_title(text)
    if is_generic(plain):
        plain = plain_title(f"{text} {subtitle}")
        if len(plain.split()) < 4 or is_generic(plain):
            return ""
    return plain


def title_keys(record: TitleRecord) -> set[str]:
    """The keys of the titles that name the work. The uniform title lets a translation match its original."""
    titles = [title for title in record.titles if title.kind not in _NOT_A_WORK][:MOST_TITLES]
    return {key for title in titles if (key := title_key(title.text, title.subtitle))}


def creator_key(name: Name) -> str:
    """The phonetic form of the surname, with the first initial."""
    form = form_of(name)
    if not form.surname:
        return ""
    if form.forenames:
        return f"{run_together(form.surname).sound} {form.forenames[0].text[0]}"
    return f"{form.surname[-1].sound} {form.surname[0].text[0]}"


def work_keys(record: TitleRecord, creator: str | None = None) -> set[str]:
    """The keys of the record's work: each title with each creator, each ISBN, and the keys of the manifestation.

    If `creator` is given, it replaces the record's own names, so that one work can span a person's identities.
    """
    if creator is None:
        names = [mention.name for mention in record.mentions if mention.entry != "subject"][:MOST_CREATORS]
        creators = {creator_key(name) for name in names} - {""} or {fold(body) for body in record.corporate_authors[:1]}
    else:
        creators = {creator}
    keys = {f"work:{title}/{each}" for title in title_keys(record) for each in creators}
    # Publishers reuse ISBNs, and a set's volumes share one, so the title must begin alike.
    start = plain_title(record.titles[0].text)[:8] if record.titles else ""
    keys.update(f"isbn:{isbn}/{start}" for isbn in record.isbns[:10] if start and record.format[1:] not in ("a", "b"))
    return keys | manifestation_keys(record)


def manifestation_keys(record: TitleRecord) -> set[str]:
    """The keys of one edition, by one publisher in one year.

    They contain no name, so records without names match too.
    """
    if not record.titles or record.name_title:
        return set()
    title = record.titles[0]
    plain = plain_title(title.text)
    volume = f"{plain}/{fold(record.part)}"
    keys = {f"doi:{each.value}/{volume}" for each in record.identifiers[:10] if each.scheme == "doi"}
    if record.year is None or not plain:
        return keys
    issue = f"{volume}/{record.year}/{_edition(record.edition)}"
    if record.format[1:] in ("a", "b"):
        return keys  # articles of one year and publisher share titles, and their host's ISBN
    keys.update(f"edition:{issue}/{isbn}" for isbn in record.isbns[:10])
    if title_key(title.text, title.subtitle):
        subtitle = plain_title(title.subtitle)
        publishers = filter(None, map(publisher_key, record.publishers[:3]))
        keys.update(f"edition:{issue}/{subtitle}/{publisher}" for publisher in publishers)
    return keys


def _edition(statement: str) -> str:
    """The number in an edition statement, however it is worded. No statement means the first edition."""
    if number := re.search(r"\d+", statement):
        return number[0].lstrip("0")
    words = fold(statement)
    return "1" if not words or words.startswith(("first", "erste", "erstausg", "premiere", "orig")) else words


@lru_cache(maxsize=1 << 15)
def publisher_key(name: str) -> str:
    return " ".join(word for word in fold(name).split() if word not in listed("trade words"))[:60]

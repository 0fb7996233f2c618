"""A draft as a provisional MARC 21 authority record."""

from ...ontology.source_record import Field, SourceRecord
from ...ontology.title_links import Draft
from .marc import name_indicator, name_subfields


def draft_record(draft: Draft, time: str) -> SourceRecord:
    day = time[:10].replace("-", "")
    active = [(code, str(year)) for code, year in (("s", draft.first_year), ("t", draft.last_year)) if year is not None]
    names = [("100", draft.heading), *(("400", name) for name in draft.variants)]
    fields = [
        Field("001", text=f"draft-{draft.orcid}"),
        Field("008", text=f"{day[2:]}n| azannaabn          |a aac     d"),  # 33 is `c`, provisional
        Field("024", "7 ", (("a", draft.orcid), ("2", "orcid"))),
        *([Field("046", "  ", tuple(active))] if active else []),
        *(Field(tag, f"{name_indicator(name)} ", tuple(name_subfields(name))) for tag, name in names),
        *(Field("373", "  ", (("a", text),)) for text in draft.affiliations),
        *(
            Field("672", " 0", (("a", title.text), *([] if title.year is None else [("f", str(title.year))])))
            for title in draft.titles
        ),
        Field("883", "0 ", (("a", "onomast-draft"), ("d", day))),
    ]
    return SourceRecord("marc", tuple(sorted(fields, key=lambda field: field.tag)), "00000nz  a2200000o  4500")

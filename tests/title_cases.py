"""Builders for the tests of title linking."""

import json
import tempfile
from pathlib import Path

from onomast.linker.titles.results import all_title_links
from onomast.linker.titles.run import TitleOptions
from onomast.linker.titles.steps import link_titles
from onomast.loader.outside import load_outside
from records import title


def book(number, text, *names, year=2015, publisher="", ddc="", doi="", fields=(), **options):
    imprint = "264  \\1" + (f"$b{publisher}" if publisher else "") + f"$c{year}"
    extra = [f"082  04$a{ddc}"] * bool(ddc) + [f"024  7\\$a{doi}$2doi"] * bool(doi)
    return title(number, text, *names, fields=[imprint, *extra, *fields], **options)


def orcid(number):
    """A valid ORCID for any number."""
    digits = f"00000002{number:07}"
    total = 0
    for digit in digits:
        total = (total + int(digit)) * 2
    whole = digits + "0123456789X"[(12 - total) % 11]
    return "-".join(whole[start : start + 4] for start in range(0, 16, 4))


def researcher(number, given, family, *, employers=(), works=()):
    """In the JSON of ORCID's API 3.0. A work is a title and a DOI."""
    summaries = [
        {
            "title": {"title": {"value": text}},
            "external-ids": {
                "external-id": [
                    {"external-id-type": "doi", "external-id-value": doi, "external-id-relationship": "self"}
                ]
            },
        }
        for text, doi in works
    ]
    groups = [{"summaries": [{"employment-summary": {"organization": {"name": name}}}]} for name in employers]
    return {
        "orcid-identifier": {"path": orcid(number)},
        "person": {"name": {"given-names": {"value": given}, "family-name": {"value": family}}},
        "activities-summary": {
            "employments": {"affiliation-group": groups},
            "works": {"group": [{"work-summary": [summary]} for summary in summaries]},
        },
    }


def paper(doi, family, given, *cites):
    references = [{"key": f"ref{place}", "DOI": cited} for place, cited in enumerate(cites)]
    return {"DOI": doi, "author": [{"given": given, "family": family}], "reference": references}


def load_json(store, service, *items):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "items.json"
        path.write_text(json.dumps(items), encoding="utf-8")
        return load_outside(store, service, [path])


def results(store):
    """By the title's number and the surname."""
    with store.reading() as graph:
        return {(r.id, link.name.surname): link for r, links in all_title_links(store, graph) for link in links}


def linked(store, source="T", *, accept_probable=False):
    link_titles(store, source, TitleOptions(accept_probable))
    return results(store)

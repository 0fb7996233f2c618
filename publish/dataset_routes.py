"""The routes of the dataset's description, its dumps, and each library's concept scheme."""

from base64 import b64encode
from collections import Counter
from typing import NamedTuple

import msgspec
from flask import Flask, Response
from werkzeug.exceptions import NotFound

from ..cypher.state import LoadState, LogState, read_state
from ..cypher.stored.clusters import clusters
from ..linker.core.run import LinkState
from .dumps.folder import DumpFolder, DumpManifest
from .dumps.schedule import DailyDump
from .rdf.dataset import Figures, describe_dataset, describe_scheme
from .site.pages import page
from .sparql.routes import triple_index
from .web.downloads import download
from .web.negotiation import negotiate
from .web.openapi import Parameter, describe, operation
from .web.pages import MEDIA_TYPES, described
from .web.service import Service, graph
from .web.time_limit import shared_work

_PATIENCE = 30


class _Counts(NamedTuple):
    """The numbers of live records."""

    authorities: dict[str, int]  # by source
    titles: int


class DatasetRoutes:
    def __init__(self, service: Service, *, dumps: bool) -> None:
        self._service = service
        self._uris = service.uris
        self._dump_folder = DumpFolder(service.store, service.uris)
        self._counted: tuple[LoadState, _Counts] | None = None
        self._daily = DailyDump(service) if dumps else None
        if self._daily:
            service.background_tasks.append(self._daily)

    def register(self, app: Flask) -> None:
        app.add_url_rule("/viaf/data", "dataset", self._see_description)
        app.add_url_rule("/.well-known/void", "void", self._see_description)
        app.add_url_rule("/viaf/data/", "data", self._description)
        app.add_url_rule("/viaf/data/<name>", "dump", self._download)
        app.add_url_rule("/authorityScheme/<code>", "scheme", self._scheme)
        for path in ("/viaf/data", "/.well-known/void"):
            describe(app, path, get=operation("The dataset", statuses={303: "Its description."}))
        gives = [*MEDIA_TYPES, "application/json"]
        describe(app, "/viaf/data/", get=operation("The dumps, and the dataset in VoID and DCAT", gives=gives))
        name = Parameter("name", "As listed at /viaf/data/.", "viaf-20260101-links.txt.gz", where="path")
        gives, statuses = ["application/gzip", "application/json", "text/plain"], {206: "The range asked for."}
        describe(app, "/viaf/data/{name}", get=operation("One file of a dump", name, gives=gives, statuses=statuses))
        code = Parameter("code", "A source code.", "LC", where="path")
        describe(app, "/authorityScheme/{code}", get=operation("One library's file", code, gives=MEDIA_TYPES))

    def _see_description(self) -> Response:
        address = f"{self._uris.dataset}/"
        return Response(f"See {address}\n", 303, {"Location": address}, mimetype="text/plain")

    def _description(self) -> Response:
        if self._daily and not self._newest():
            self._daily.wait(_PATIENCE)
        dump, settings = self._newest(), self._service.store.settings
        if negotiate([*MEDIA_TYPES, "application/json"]) == "application/json":
            if dump is None:
                raise NotFound("There is no dump yet. Try again later.")
            return Response(msgspec.json.encode(dump), content_type="application/json")
        figures = self._figures()
        return described(
            describe_dataset(settings, self._uris, figures, dump),
            lambda: page("dataset.html", uris=self._uris, figures=figures, dump=dump, daily=bool(self._daily)),
        )

    def _download(self, name: str) -> Response:
        for folder, manifest in self._dump_folder.dumps(graph()):
            if name in manifest.names:
                checksum = next((file.sha256 for file in manifest.files if file.name == name), "")
                media_type = "application/gzip" if checksum else None
                try:
                    response = download(folder / name, media_type, as_attachment=bool(checksum), etag=checksum or True)
                except FileNotFoundError:
                    continue
                if checksum:
                    response.headers["Repr-Digest"] = f"sha-256=:{b64encode(bytes.fromhex(checksum)).decode()}:"
                return response
        raise NotFound(f"There is no such file. The current ones are listed at {self._uris.dataset}/.")

    def _scheme(self, code: str) -> Response:
        if (count := self._counts().authorities.get(code)) is None:
            raise NotFound(f"No source has the code {code}. They are listed at {self._uris.dataset}/.")
        source = self._uris.sources.get(code)
        return described(
            [describe_scheme(self._uris, code, count)],
            lambda: page("scheme.html", uris=self._uris, source=source, count=count),
        )

    def _newest(self) -> DumpManifest | None:
        return next((manifest for _, manifest in self._dump_folder.dumps(graph())), None)

    def _figures(self) -> Figures:
        index = triple_index()
        triples = index.generation() if index else None
        example = min((one.id for one in clusters(graph(), range(1, 21)).values() if one.members), default=None)
        persons, changed = read_state(graph(), LinkState).clusters, read_state(graph(), LogState).time
        records, titles = self._counts()
        return Figures(persons, records, changed, triples.triples if triples else None, example, bool(index), titles)

    def _counts(self) -> _Counts:
        """Counting reads every record, so it is done once for each load."""
        state, counted = read_state(graph(), LoadState), self._counted
        if counted is None or counted[0] != state:
            found: Counter[str] = Counter()
            with shared_work():
                for source, live, count in graph().read("authority_counts"):
                    found[source] += count if live else 0
                rows = graph().read("title_counts")
            titles = sum(count for _, live, name_title, count in rows if live and not name_title)
            counted = self._counted = state, _Counts(dict(sorted(found.items())), titles)
        return counted[1]

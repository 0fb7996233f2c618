"""The next generation of the embedded graph, while it is being written."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ..durable import copy_file
from ..graph import Graph
from ..schema import TABLES
from ..tables import Key, Nodes, Row, Table
from .database import Database
from .generations import Extent, new_extent

if TYPE_CHECKING:
    from ..changes import Changes


class EmptyGraph:
    """An empty graph, which stands in until the first generation exists."""

    def read(self, query: str, /, **parameters: object) -> list[Row]:
        return []

    def each(self, query: str, keys: Sequence[Key], /, **parameters: object) -> list[Row]:
        return []

    def scan(self, table: Table) -> Iterator[list[Row]]:
        return iter(())

    def has(self, table: Nodes) -> bool:
        return False


class DraftGeneration:
    """The embedded engine's `Writer`. It reads the published generation, and copies it at the first write."""

    def __init__(self, published: Graph, path: Path, release: Callable[[], None]) -> None:
        """`release` is called when the published generation is no longer needed, so that its buffer can go."""
        self._graph = published
        self._release = release
        self._path = path
        self._copy: Database | None = None

    def read(self, query: str, /, **parameters: object) -> list[Row]:
        return self._graph.read(query, **parameters)

    def each(self, query: str, keys: Sequence[Key], /, **parameters: object) -> list[Row]:
        return self._graph.each(query, keys, **parameters)

    def scan(self, table: Table) -> Iterator[list[Row]]:
        return self._graph.scan(table)

    def has(self, table: Nodes) -> bool:
        return self._graph.has(table)

    def apply(self, changes: "Changes") -> None:
        from . import bulk

        bulk.apply(self.open(), changes)

    def supersede(self, old: Sequence[Table], changes: "Changes") -> None:
        """Write the changes to an empty graph. The published generation is untouched, and becomes the previous one."""
        self._graph = EmptyGraph()
        self.apply(changes)

    def open(self) -> Database:
        from . import bulk

        if self._copy is None:
            published = self._graph if isinstance(self._graph, Database) else None
            extent = published.extent if published else new_extent(self._path)
            afresh = published is not None and extent.is_wasteful and not published.lacks_tables()
            if published and not afresh:
                copy_file(published.path, self._path)
            self._graph = self._copy = Database(self._path, new_extent(self._path) if afresh else extent)
            bulk.create_tables(self._copy)
            if published and afresh:
                self._take_over(published, self._copy)
            self._release()
        return self._copy

    def _take_over(self, old: Database, new: Database) -> None:
        """Copy the graph row by row, which frees the space that replaced rows took."""
        from ..changes import Changes
        from . import bulk

        for table in TABLES:
            with Changes(self._path.parents[1] / "scratch") as changes:
                for rows in old.scan(table):
                    changes.put(table, rows)
                bulk.apply(new, changes)

    def commit(self) -> Extent | None:
        """Flush the blob file and return its extent, or None if nothing was written."""
        return self._copy.blobs.commit() if self._copy else None

    def close(self) -> None:
        if self._copy:
            self._copy.close()

"""Checking the files of the embedded graph and its journal, and choosing a repair for each kind of damage."""

from contextlib import closing, suppress
from functools import partial
from pathlib import Path

from ...ontology.errors import StoreDamagedError, StoreError
from ..checks.contents import read_contents
from ..checks.problems import Findings, Progress, set_aside
from ..migrations import FORMAT, check_format
from ..state import applied_entries, store_state, verify_lengths
from .database import Database
from .format1_check import read_through
from .generations import Extent, GraphGenerations, name_of, number_of, read_extent, verify_contents
from .journal import FileJournal


def check_embedded(store: Path, progress: Progress) -> Findings:
    """Check the files without taking a lock.

    If it finds problems and a writer has published meanwhile, it checks again.
    """
    generations = GraphGenerations(store)
    while True:
        before = generations.names()
        try:
            findings = _Check(store, progress).run()
        except (StoreError, FileNotFoundError):
            if generations.names() == before:
                raise
        else:
            if not findings.problems or generations.names() == before:
                return findings


class _Check:
    def __init__(self, store: Path, progress: Progress) -> None:
        self._store, self._progress = store, progress
        self._generations = GraphGenerations(store)
        self._findings = Findings()
        self._applied: dict[str, int] = {}  # how long each topic of the journal must be
        self._sealed = False

    def run(self) -> Findings:
        current = ""
        try:
            if not (current := self._generations.current()):
                raise StoreDamagedError(self._generations.folder, "missing or empty")
            self._read(current)
        except StoreDamagedError as damage:
            self._find_way_back(damage, current)
        else:
            self._check_previous(current)
        self._check_journal()
        return self._findings

    def _verify_files(self, name: str) -> Extent:
        self._progress(name)
        path = self._generations.folder / name
        verify_contents(path, extent := read_extent(path))
        if not extent.graph:
            read_through(path)
        return extent

    def _read(self, name: str) -> None:
        path = self._generations.folder / name
        extent = self._verify_files(name)
        with closing(Database(path)) as database:
            if not (found := store_state(database).format):
                raise StoreDamagedError(path, "holds no graph")
            check_format(found, str(self._store))
            if found == FORMAT and not database.lacks_tables():
                self._findings.rows = read_contents(database, str(path), self._progress)
            applied = applied_entries(database)
        self._applied = applied | {topic: max(count, applied.get(topic, 0)) for topic, count in extent.journal.items()}
        self._sealed = extent.graph is not None
        if not self._sealed:
            self._findings.notes.append(
                "The first release wrote this graph, without checksums. All of it can be read, but a changed letter "
                "or digit would not show. The next write adds checksums."
            )

    def _find_way_back(self, damage: StoreDamagedError, current: str) -> None:
        writer, names = "", self._generations.names()
        # Anything newer than the published generation is a draft.
        latest = current if current in names else next(iter(names), "")
        with suppress(StoreDamagedError):
            extent = read_extent(self._generations.folder / (latest or name_of(0)))
            self._generations.suspect(extent)
            writer = extent.writer
        for name in names:
            if name == current or number_of(name) > number_of(latest):
                continue
            with suppress(StoreDamagedError):
                self._read(name)
                go_to = partial(self._go_to, name)
                if name == latest and number_of(current) <= number_of(name):
                    self._findings.add(damage, "repair", f"points the store to {name}, which is whole", go_to)
                    return
                loss = (
                    f"The last write{f', {writer}' if writer else ''}. Repeat it before you load anything else: "
                    "otherwise the ids that it gave out may go to other persons."
                )
                does = f"goes back to the previous generation, {name}, which is whole"
                self._findings.add(damage, "previous-generation", does, go_to, loss)
                return
        self._findings.needs_backup(damage, "No earlier generation is whole.")

    def _go_to(self, name: str) -> None:
        newer = [each for each in self._generations.names() if number_of(each) > number_of(name)]
        self._generations.publish(name)
        set_aside(self._store, *(path for each in newer for path in self._files(each, keeping=name)))
        self._generations.trust()

    def _files(self, name: str, keeping: str) -> list[Path]:
        """List the files of generation `name` that generation `keeping` does not need."""
        shared = read_extent(self._generations.folder / keeping).file
        return [path for path in self._generations.folder.glob(f"{Path(name).stem}.*") if path.name != shared]

    def _check_previous(self, current: str) -> None:
        previous = name_of(number_of(current) - 1)
        if previous not in self._generations.names():
            if number_of(previous):
                self._findings.notes.append("There is no previous generation to go back to until the next write.")
            return
        try:
            self._verify_files(previous)
        except StoreDamagedError as damage:
            does = "sets this previous generation aside. The published one is whole"
            self._findings.add(damage, "repair", does, partial(set_aside, self._store, *self._files(previous, current)))

    def _check_journal(self) -> None:
        self._progress("the journal")
        journal, copy = FileJournal(self._store / "journal.sqlite"), FileJournal(self._generations.journal_copy)
        has_copy = self._sealed or copy.path.exists()
        journal.must_exist = copy.must_exist = has_copy
        damage, damage_to_copy = self._damage_to(journal), self._damage_to(copy) if has_copy else None
        if not damage:
            if damage_to_copy:
                renew = partial(journal.copy_to, copy.path)
                self._findings.add(damage_to_copy, "repair", "copies the journal, which is whole, again", renew)
        elif has_copy and not damage_to_copy:
            loss = "Decisions, and changes to accounts and passwords, that came after the last write to the graph."
            take = partial(self._replace_journal, journal, copy)
            self._findings.add(damage, "journal-copy", "takes the copy that the last write kept", take, loss)
        elif not has_copy and self._findings.rows and not any(self._applied.values()):
            loss = "The accounts, and any decisions that were still waiting."
            begin = partial(set_aside, self._store, journal.path)
            self._findings.add(damage, "repair", "begins a new journal, as the graph rests on no decision", begin, loss)
        else:
            self._findings.needs_backup(damage, "There is no whole copy of the journal.")

    def _damage_to(self, journal: FileJournal) -> StoreDamagedError | None:
        try:
            journal.verify()
            verify_lengths(journal, self._applied)
        except StoreDamagedError as damage:
            return damage
        return None

    def _replace_journal(self, journal: FileJournal, copy: FileJournal) -> None:
        # SQLite would play a rollback file that it finds into the new journal.
        set_aside(self._store, journal.path, journal.path.with_name(f"{journal.path.name}-journal"))
        copy.copy_to(journal.path)

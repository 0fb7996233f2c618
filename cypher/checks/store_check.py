"""The `check` command for a store. It also works on a store that does not open, and never upgrades one."""

from contextlib import AbstractContextManager, closing, nullcontext, suppress
from functools import partial
from pathlib import Path

from ...ontology.errors import StoreDamagedError, StoreError
from ..embedded.generations import GraphGenerations
from ..label import LABEL, LABEL_COPY, Label, read_label, write_label
from ..migrations import FORMAT, check_format
from ..settings import SettingsError, read_settings
from ..state import applied_entries, store_state, verify_lengths
from ..store import lost_graph, names_graph, no_store, open_engine
from .contents import read_contents
from .problems import Findings, Problem, Progress


def check_store(folder: Path, neo4j: str | None = None, progress: Progress = lambda _: None) -> Findings:
    """Read the label, the settings, the graph and the journal. Derived files are for `publish` to check."""
    folder = folder.absolute()
    labels = _Labels(folder)
    if not (labels.label or labels.damage or neo4j):
        raise no_store(folder)
    label = labels.label
    if address := neo4j or (label.neo4j if label else ""):
        findings = _check_server(folder, label, address, progress)
    elif label:
        from ..embedded.check import check_embedded

        findings = check_embedded(folder, progress)
    else:
        findings = Findings()
    labels.report(findings)
    if label or labels.damage:
        _check_settings(folder / "onomast.toml", findings)
    return findings


def repairing(folder: Path) -> AbstractContextManager[None]:
    """Lock out writers during a repair. On Neo4j a repair touches only the folder, so no lock is needed."""
    if not GraphGenerations(folder).folder.is_dir():
        return nullcontext()
    from ..embedded.engine import EmbeddedEngine

    return EmbeddedEngine(folder.absolute()).lock("`check --repair`")


class _Labels:
    """Reads `store.json`, or its copy if it is damaged."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.label: Label | None = None
        self.damage: StoreDamagedError | None = None
        try:
            # The copy needs no check: whoever opens the store writes it again if it differs.
            self.label = read_label(folder)
        except StoreDamagedError as damage:
            self.damage = damage
            with suppress(StoreError):
                self.label = read_label(folder, LABEL_COPY)
            if not self.label and GraphGenerations(folder).hold_data():
                # The graph knows its own format, and opening the store corrects the label.
                self.label = Label(1)

    def report(self, findings: Findings) -> None:
        if self.damage and self.label:
            findings.add(self.damage, "repair", "writes it again", partial(write_label, self._folder, self.label))
        elif self.damage:
            example = '{"format": 1, "neo4j": "bolt://HOST:7687"}'
            findings.needs_backup(self.damage, f"Or, if the graph is on Neo4j, write {example} into {LABEL}.")


def _check_server(folder: Path, label: Label | None, address: str, progress: Progress) -> Findings:
    findings = Findings()
    with closing(open_engine(folder, label, address)) as engine:
        try:
            with engine.reading(steady=True) as graph:
                if not (found := store_state(graph).format):
                    if not names_graph(label, address, engine):
                        raise StoreError(f"{address}: nothing is stored here. Check the address and the database.")
                    raise lost_graph(folder, address)
                check_format(found, address)
                if found == FORMAT:
                    findings.rows = read_contents(graph, address, progress)
                else:
                    findings.notes.append("The graph is in an older format. Check again once a command has opened it.")
                progress("the journal")
                for topic in engine.journal.topics():
                    engine.journal.entries(topic)
                verify_lengths(engine.journal, applied_entries(graph))
        except StoreDamagedError as damage:
            # What was read while a writer was at work may only seem damaged.
            with engine.reading(steady=True):
                pass
            findings.needs_backup(damage, "It needs an empty database. First check that this is the right one.")
    return findings


def _check_settings(path: Path, findings: Findings) -> None:
    remedy = "Write it again, or take it from a backup, which is a zip file. An empty file gives the defaults."
    try:
        read_settings(path)
        if not path.stat().st_size:
            findings.notes.append(f"{path} is empty, so the default settings hold. A backup has a copy of the file.")
    except FileNotFoundError:
        findings.problems.append(Problem(str(path), "missing", "settings", remedy))
    except SettingsError as error:
        cause = str(error).removeprefix(f"{path}: ").rstrip(".")
        findings.problems.append(Problem(str(path), cause, "settings", remedy))

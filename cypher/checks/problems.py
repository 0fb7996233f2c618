"""What a check of a store finds, and how each problem is put right."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from ...ontology.errors import StoreDamagedError
from ...ontology.value import Value, now

WayBack = Literal["repair", "index", "previous-generation", "journal-copy", "settings", "backup"]
Progress = Callable[[str], None]  # is told what is being read


class Problem(Value, frozen=True, omit_defaults=False):
    place: str
    cause: str
    way_back: WayBack
    remedy: str
    loss: str = ""  # what the way back gives up


@dataclass
class Findings:
    problems: list[Problem] = field(default_factory=list[Problem])
    notes: list[str] = field(default_factory=list[str])  # what is no damage, or could not be verified
    rows: dict[str, int] = field(default_factory=dict[str, int])  # that were read, by table
    repairs: dict[Problem, Callable[[], object]] = field(default_factory=dict[Problem, Callable[[], object]])

    def add(
        self, damage: StoreDamagedError, way_back: WayBack, does: str, repair: Callable[[], object], loss: str = ""
    ) -> None:
        """Add a problem that `check --repair` can mend by calling `repair`. `does` describes that to the user."""
        problem = Problem(damage.place, damage.cause, way_back, f"`onomast check --repair` {does}.", loss)
        self.problems.append(problem)
        self.repairs[problem] = repair

    def needs_backup(self, damage: StoreDamagedError, otherwise: str = "") -> None:
        remedy = f"Restore a backup: `onomast restore FILE --store NEW-FOLDER`. {otherwise}".rstrip()
        self.problems.append(Problem(damage.place, damage.cause, "backup", remedy, "All since the backup was made."))


def set_aside(store: Path, *paths: Path) -> None:
    """Move files to the store's folder `damaged`. A repair deletes nothing that cannot be made again."""
    folder = store / "damaged" / now().replace(":", "")
    for path in paths:
        if path.exists():
            folder.mkdir(parents=True, exist_ok=True)
            path.replace(folder / path.name)

"""The time and memory of a whole command."""

import contextlib
import os
import subprocess
import sys
import threading
import time
from dataclasses import dataclass
from pathlib import Path

import psutil

ONOMAST = Path(sys.executable).with_name("onomast")
BENCH = Path(__file__).resolve().parents[2] / "shared/bench"
MEMORY = (
    "Memory is the peak of a command's processes together, sampled five times a second: each one's private pages,\n"
    "and the pages of mapped files, such as libraries, once. A Neo4j server's is not in it."
)


@dataclass(frozen=True)
class Cost:
    seconds: float = 0
    cpu: float = 0
    memory: int = 0

    def __add__(self, other: "Cost") -> "Cost":
        return Cost(self.seconds + other.seconds, self.cpu + other.cpu, max(self.memory, other.memory))

    def __str__(self) -> str:
        return f"{self.seconds:7.1f} s {self.cpu:7.1f} s of CPU {self.memory / 2**30:5.2f} GB"


def held(process: psutil.Process) -> int:
    """Proportional set sizes would say the same, but reading them slows a large process down."""
    sizes = []
    with contextlib.suppress(psutil.NoSuchProcess):
        for each in (process, *process.children(recursive=True)):
            with contextlib.suppress(psutil.NoSuchProcess):
                size = each.memory_info()
                sizes.append((size.rss, getattr(size, "shared", 0)))
    return sum(rss - shared for rss, shared in sizes) + max((shared for _, shared in sizes), default=0)


def measured(*command: object) -> Cost:
    """A command that fails ends the benchmark. None inherits a server from the environment."""
    environment = {name: value for name, value in os.environ.items() if name != "ONOMAST_NEO4J_URI"}
    began, ended, samples = time.monotonic(), threading.Event(), [0]
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, env=environment)

    def sample(watched: psutil.Process) -> None:
        while not ended.wait(0.2):
            samples.append(held(watched))

    threading.Thread(target=sample, args=(psutil.Process(process.pid),), daemon=True).start()
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.monotonic() - began
    ended.set()
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"{' '.join(map(str, command))}: exit code {process.returncode}")
    # The kernel knows the largest process's own peak, however short.
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(seconds, usage.ru_utime + usage.ru_stime, max(peak, *samples))


def load_all(files: Path, *where: object) -> Cost:
    """One `load` for each source. A file's name begins with its source and a hyphen."""
    cost = Cost()
    for source in sorted({path.name.partition("-")[0] for path in files.glob("*-*")}):
        cost += measured(ONOMAST, "load", "--source", source, *sorted(files.glob(f"{source}-*")), *where)
    return cost


def score(files: Path, members: Path, *where: object) -> None:
    measured(ONOMAST, "export", "members", "-o", members, *where)
    subprocess.run([sys.executable, BENCH / "score.py", files / "gold.tsv", members], check=True)

"""A real Dask scheduler and worker processes on loopback. The workers preload this file, and so keep a diary."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import distributed
from neo4j_server import free_port


class Diary(distributed.WorkerPlugin):
    """Notes each finished task. Once there is one, and a file `doom`, the next worker to begin a task is killed."""

    def transition(self, key, start, finish, **_):
        if not str(key).startswith("onomast_task"):
            return
        if finish == "memory":
            self.note("done", key)
        elif finish == "executing" and Path("done").exists():
            with suppress(FileNotFoundError):
                Path("doom").unlink()
                self.note("died", key)
                os.kill(os.getpid(), signal.SIGKILL)

    def note(self, what, key):
        with Path(what).open("a") as file:
            file.write(f"{key} {os.getpid()}\n")


async def dask_setup(worker):
    await worker.plugin_add(plugin=Diary(), name="diary")


class Cluster:
    def __init__(self, folder):
        self.folder, self.port, self.processes = folder, free_port(), []
        self.address = f"tcp://127.0.0.1:{self.port}"

    def start(self, kind, *arguments):
        tests = str(Path(__file__).parent)
        path = os.pathsep.join(filter(None, (os.environ.get("PYTHONPATH"), tests)))
        command = [sys.executable, "-m", f"distributed.cli.dask_{kind}", *map(str, arguments), "--host", "127.0.0.1"]
        with (self.folder / "log").open("ab") as log:
            process = subprocess.Popen(
                [*command, "--no-dashboard", "--dashboard-address", "127.0.0.1:0"],
                cwd=self.folder,
                env=os.environ | {"PYTHONPATH": path},
                stdout=log,
                stderr=log,
            )
        self.processes.append(process)
        return process

    def fill(self, workers):
        """Start workers until there are so many."""
        for _ in range(workers + 1 - sum(process.poll() is None for process in self.processes)):
            self.start("worker", self.address, "--nthreads", 1, "--no-nanny", "--preload", "dask_cluster")
        with distributed.Client(self.address, timeout=120, set_as_default=False) as client:
            end = time.monotonic() + 120
            while len(client.nthreads()) != workers:
                assert time.monotonic() < end, (self.folder / "log").read_text()
                time.sleep(0.1)

    def noted(self, what):
        """The process that did each task, since the last call."""
        path = self.folder / what
        lines = path.read_text().splitlines() if path.exists() else []
        path.unlink(missing_ok=True)
        return {key: int(pid) for key, pid in map(str.split, lines)}

    @contextmanager
    def losing_a_worker(self):
        """Checks that one died at a task, after others were done, and that another worker then did that task."""
        self.noted("done")
        (self.folder / "doom").touch()
        yield
        ((key, pid),) = self.noted("died").items()
        (victim,) = (process for process in self.processes if process.pid == pid)
        assert victim.wait(60) == -signal.SIGKILL
        done = self.noted("done")
        assert done[key] != pid
        assert list(done).index(key) > 0


@contextmanager
def dask_cluster(folder):
    cluster = Cluster(folder)
    try:
        cluster.start("scheduler", "--port", cluster.port)
        yield cluster
    finally:
        for process in cluster.processes:
            process.kill()
            process.wait()

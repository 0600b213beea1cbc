"""Running a reader in a child process with capped time and memory, so that no file can take the service down.

Forking a threaded server is unsafe, and starting Python with pandas takes a second. So the server keeps a
single-threaded fork server, which forks a fresh child for each job. Files travel through a pipe, never the disk.
"""

import atexit
import logging
import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from queue import Empty, LifoQueue
from threading import Semaphore
from typing import IO, Any, Protocol, TypeVar

from app.intake.limits import Limits
from app.tables.findings import UnusableData

T = TypeVar("T")

OUT_OF_MEMORY = 3
_AT_ONCE = Semaphore(2)
_ROOT = Path(__file__).parents[2]
_KEPT_VARIABLES = ("PATH", "HOME", "LANG", "LC_", "LD_", "DYLD_", "PYTHON", "TZ")


class Sent(Protocol):
    """A file that can be read any number of times, a piece at a time."""

    @property
    def name(self) -> str: ...
    @property
    def size(self) -> int: ...
    def chunks(self) -> Iterable[bytes]: ...


class ChildFault(Exception):
    """A fault of Interlock's own. Where it arose is in the log."""


def in_child(function: Callable[..., T], files: Sequence[Sent], *arguments: Any) -> T:
    """Gives `function(uploads, *arguments)`. A child that dies or outruns a cap becomes UnusableData."""
    limits = Limits()
    with _AT_ONCE:
        server = _ForkServer.idle_or_new()
        try:
            outcome, value = server.ask(limits, function, files, arguments)
        except (BrokenPipeError, EOFError, pickle.UnpicklingError):
            raise UnusableData([_cause(server.end(), limits, files)]) from None
        except BaseException:
            server.kill()
            raise
        _IDLE.put(server)
    if outcome == "fault":
        logging.getLogger("interlock").error("Fault while reading files: %s", value)
        raise ChildFault
    if outcome == "unusable":
        raise value
    result: T = value
    return result


class _ForkServer:
    def __init__(self) -> None:
        # Secrets stay behind, and so does whatever a parser prints, which may quote the data.
        variables = {name: value for name, value in os.environ.items() if name.startswith(_KEPT_VARIABLES)}
        paths = os.pathsep.join(filter(None, [str(_ROOT), variables.get("PYTHONPATH")]))
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "app.intake.fork_server"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=variables | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,
        )
        assert self.process.stdin is not None and self.process.stdout is not None
        self.jobs: IO[bytes] = self.process.stdin
        self.answers: IO[bytes] = self.process.stdout

    @classmethod
    def idle_or_new(cls) -> "_ForkServer":
        with suppress(Empty):
            while (server := _IDLE.get_nowait()).process.poll() is not None:
                server.end()
            return server
        return cls()

    def ask(self, limits: Limits, function: Any, files: Sequence[Sent], arguments: Any) -> tuple[str, Any]:
        self.jobs.write(b"!")
        pickle.dump(limits.as_variables(), self.jobs)
        pickle.dump((function, arguments, [(file.name, file.size) for file in files]), self.jobs)
        for file in files:
            if sum(map(self.jobs.write, file.chunks())) != file.size:
                raise ValueError("a file is not of the size that it states")
        self.jobs.flush()
        answer: tuple[str, Any] = pickle.load(self.answers)
        return answer

    def kill(self) -> None:
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.end()

    def end(self) -> int:
        with suppress(OSError):
            self.jobs.close()
        self.answers.close()
        return self.process.wait()


_IDLE: LifoQueue[_ForkServer] = LifoQueue()


@atexit.register
def _end_idle() -> None:
    while not _IDLE.empty():
        _IDLE.get().kill()


def _cause(status: int, limits: Limits, files: Sequence[Sent]) -> str:
    names = ", ".join(file.name for file in files)
    less = "Send only the tables and columns that the plan reads, or ask the operator to raise the limit."
    if status == 128 + signal.SIGALRM:
        return f"{names}: Reading took longer than the limit of {limits.reading_seconds:,} seconds. {less}"
    if status in (OUT_OF_MEMORY, 128 + signal.SIGKILL):
        return f"{names}: Reading needs more memory than it may have, at most {limits.reading_megabytes:,} MB. {less}"
    return f"{names}: The reader broke down, so a file is damaged or far too large. Export it again, or send it as CSV."

"""The process that forks a child for each job. It never holds any of a job's data itself."""

import gc
import os
import pickle
import resource
import signal
import sys
import traceback
from contextlib import suppress
from importlib import import_module
from typing import IO, Any, NoReturn

from app.intake.arrangement import Upload
from app.intake.child import OUT_OF_MEMORY
from app.intake.limits import MEGABYTE
from app.tables.findings import UnusableData

_PRELOADED = (
    "app.intake.examination",
    "app.intake.signs",
    "pyarrow.pandas_compat",
    "encodings.utf_8_sig",
    "encodings.cp1252",
)


def main() -> None:
    # A stray print must not be taken for an answer.
    answers = os.dup(1)
    os.dup2(2, 1)
    for module in _PRELOADED:
        import_module(module)
    gc.freeze()
    while os.read(0, 1):
        child = os.fork()
        if child == 0:
            _work(os.fdopen(0, "rb"), os.fdopen(answers, "wb"))
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if status:
            # The pipes are left in mid-message, so this fork server is spent.
            sys.exit(status if status > 0 else 128 - status)


def _work(jobs: IO[bytes], answers: IO[bytes]) -> NoReturn:
    status = 1
    try:
        _cap(pickle.load(jobs))
        function, arguments, files = pickle.load(jobs)
        uploads = [Upload(name, jobs.read(size)) for name, size in files]
        pickle.dump(_answer(function, uploads, arguments), answers, protocol=pickle.HIGHEST_PROTOCOL)
        answers.flush()
        status = 0
    except MemoryError:
        status = OUT_OF_MEMORY
    finally:
        os._exit(status)


def _cap(limits: dict[str, str]) -> None:
    os.environ.update(limits)
    signal.alarm(int(limits["INTERLOCK_READING_SECONDS"]))
    # A core dump would put the files on disk in clear.
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    memory = int(limits["INTERLOCK_READING_MEGABYTES"]) * MEGABYTE
    with suppress(ValueError):  # a lower cap is in force already
        resource.setrlimit(resource.RLIMIT_DATA, (memory, memory))
    # If the machine runs out first, Linux is to end this process and not the server.
    with suppress(OSError), open("/proc/self/oom_score_adj", "w") as score:  # noqa: PTH123
        score.write("1000")


def _answer(function: Any, uploads: list[Upload], arguments: Any) -> tuple[str, Any]:
    try:
        return "done", function(uploads, *arguments)
    except UnusableData as error:
        return "unusable", error
    except MemoryError:
        raise
    except Exception as error:
        # Without the message, which may quote the data.
        return "fault", f"{type(error).__qualname__}\n{''.join(traceback.format_tb(error.__traceback__))}"


if __name__ == "__main__":
    main()

"""Fifty readers on loopback while analyses run. The peer is the same server answering /health under the same load.

python -m benchmarks.load [SECONDS]
"""

import os
import random
import re
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from http.client import HTTPConnection
from pathlib import Path
from statistics import quantiles
from tempfile import TemporaryDirectory

from app.settings import Settings
from app.store.database import Store
from app.store.opening import open_store
from app.store.people import Role
from app.store.records import RunState
from app.trials import runs
from benchmarks.crowd import Crowd, gather

READERS, TRIALS, ENTRIES, SUBJECTS = 50, 200, 1_000_000, 8_000
PAUSES = (3.0, 1.0, 0.0)


def main(seconds: float) -> None:
    with TemporaryDirectory() as home, open_store(Settings(home=Path(home), database_url=None, secret=None)) as store:
        crowd = gather(store, trials=TRIALS, entries=ENTRIES, readers=READERS, subjects=SUBJECTS)
        with _started(home, "serve", "--port", "0", "--no-worker") as greeting, _started(home, "worker"):
            port = int(re.findall(r"\d+", greeting)[-1])
            print("Mean pause  Pages/s  Errors  Median  95th percentile  That of /health  Ratio")
            for pause in PAUSES:
                pages, errors = _measure(store, crowd, port, seconds, pause, is_peer=False)
                peer, _ = _measure(store, crowd, port, seconds / 3, pause, is_peer=True)
                cuts, bare = quantiles(pages, n=20), quantiles(peer, n=20)[18]
                print(
                    f"{pause:8.0f} s {len(pages) / seconds:8.0f} {errors:7} {cuts[9]:4.0f} ms",
                    f"{cuts[18]:13.0f} ms {bare:13.0f} ms {cuts[18] / bare:6.0f}",
                    flush=True,
                )


def _measure(
    store: Store, crowd: Crowd, port: int, seconds: float, pause: float, *, is_peer: bool
) -> tuple[list[float], int]:
    end = time.monotonic() + seconds
    with ThreadPoolExecutor(READERS) as pool:
        reading = [
            pool.submit(_read, port, token, ["/health"] if is_peer else _pages(crowd, role), end, pause, seed)
            for seed, (role, token) in enumerate(crowd.readers)
        ]
        while time.monotonic() < end:
            _keep_analysing(store, crowd)
            time.sleep(0.5)
    replies = [reply for each in reading for reply in each.result()]
    return [milliseconds for milliseconds, _ in replies], sum(status != 200 for _, status in replies)


def _pages(crowd: Crowd, role: Role) -> list[str]:
    trial = f"/trials/{crowd.statistician.trial_id}"
    review = f"{trial}/reviews/{crowd.review_id}"
    own = {Role.MEMBER: [review, f"{review}/closed-report"], Role.AUDITOR: [f"{trial}/audit"]}
    return ["/", trial, f"{review}/open-report", *own.get(role, [])]


def _read(port: int, token: str, pages: list[str], end: float, pause: float, seed: int) -> list[tuple[float, int]]:
    chance, replies = random.Random(seed), []
    while (start := time.monotonic() + chance.uniform(0, 2 * pause)) < end:
        time.sleep(max(0, start - time.monotonic()))
        connection = HTTPConnection("127.0.0.1", port, timeout=60)
        connection.request("GET", chance.choice(pages), headers={"Cookie": f"interlock_session={token}"})
        with connection.getresponse() as reply:
            reply.read()
        replies.append((1000 * (time.monotonic() - start), reply.status))
        connection.close()
    return replies


def _keep_analysing(store: Store, crowd: Crowd) -> None:
    with store.transaction(crowd.statistician.person.account_id) as db:
        states = [run.state for run in runs.listed(db, crowd.statistician)]
        assert RunState.FAILED not in states
        if RunState.QUEUED not in states:
            runs.request(db, crowd.statistician, snapshot_id=crowd.large_snapshot_id)


@contextmanager
def _started(home: str, *command: str) -> Iterator[str]:
    plain = {name: value for name, value in os.environ.items() if not name.startswith("INTERLOCK_")}
    with subprocess.Popen(
        [sys.executable, "-m", "app.cli", *command, "--home", home], stdout=subprocess.PIPE, text=True, env=plain
    ) as process:
        try:
            assert process.stdout is not None
            yield next(line for line in process.stdout if line.startswith(("Interlock is at", "Waiting")))
        finally:
            process.terminate()


if __name__ == "__main__":
    main(float(sys.argv[1]) if sys.argv[1:] else 30)

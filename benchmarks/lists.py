"""Times the lists and profiles of a large review, from the request to the page. The peer is pandas, from Parquet.

python -m benchmarks.lists [--tenth] [--busy]

Exits 1 if a page takes more than half a second.
"""

import re
import sys
from argparse import ArgumentParser
from collections.abc import Callable, Iterator
from datetime import date
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter, process_time
from uuid import uuid4

import pandas as pd
from fastapi.testclient import TestClient

from app.intake.arrangement import Upload
from app.settings import Settings
from app.store.database import Store
from app.store.opening import open_store
from app.store.people import Role, Trial
from app.trials import keys, lists, plan_versions, releases, runs, snapshots
from app.trials.worker import work_until_idle
from app.web.application import create_app
from benchmarks.crowd import join
from benchmarks.largest import Size, write_trial

MOST_SECONDS, REPEATS = 0.5, 3
FULL = Size(subjects=80_000, sites=1_000, events=1_000_000, terms=5_000, results=1_000_000)
TENTH = Size(subjects=8_000, sites=100, events=100_000, terms=500, results=100_000)
TERM = "Preferred term number 0"

Peer = Callable[[pd.DataFrame], pd.DataFrame]


def release(store: Store, folder: Path) -> tuple[str, str]:
    """Hold a review of the trial in this folder, and return its address and a member's session."""
    files = {path.name: Upload(path.name, path.read_bytes()) for path in (folder / "data").iterdir()}
    with store.unrestricted() as db:
        trial = Trial(id=uuid4(), code="LISTS", title="A synthetic trial")
        db.add(trial)
        db.flush()
        team = {role: join(db, trial, role) for role in (Role.STATISTICIAN, Role.DATA_MANAGER, Role.KEY_HOLDER)}
        (statistician, _), (_, token) = team[Role.STATISTICIAN], join(db, trial, Role.MEMBER)
        draft = plan_versions.load_draft(db, statistician, Upload("plan.yaml", (folder / "plan.yaml").read_bytes()))
        plan_versions.lock(db, statistician, draft.id)
        keys.upload(db, team[Role.KEY_HOLDER][0], files.pop("key.csv"))
        snapshot = snapshots.upload(db, team[Role.DATA_MANAGER][0], list(files.values()), cutoff=date(2024, 12, 31))
        run = runs.request(db, statistician, snapshot_id=snapshot.id)
    work_until_idle(store)
    with store.unrestricted() as db:
        return f"/trials/{trial.id}/reviews/{releases.release(db, statistician, run.id).id}", token


def cases(client: TestClient, review: str) -> Iterator[tuple[str, str, Peer]]:
    """Yield each page's name and address, and how pandas gets the same rows from the events."""
    report = client.get(f"{review}/closed-report").text
    term = re.findall(rf'{TERM}</th><td[^>]*><a href="([^"]+)"', report)[0]
    listings = {each["title"]: each["number"] for each in client.get(f"/api/v1{review}/lists").json()}
    every = f"{review}/lists/{listings['Treatment-emergent adverse events']}"
    yield (
        "The commonest term's subjects",
        term,
        lambda rows: (
            rows[(rows["term"] == TERM) & (rows["arm"] == "Placebo")].sort_values("subject").drop_duplicates("subject")
        ),
    )
    yield "All events", every, lambda rows: rows.sort_values("subject")
    yield "All events, by term, page 500", f"{every}?sort=3&page=500", lambda rows: rows.sort_values("term")[49_900:]
    yield (
        "All events, searched",
        f"{every}?find=severe",
        lambda rows: rows[rows["severity"].str.contains("severe", case=False)].sort_values("subject"),
    )
    yield "A profile", f"{review}/subjects/4001", lambda rows: rows[rows["subject"] == "S004000"]


def timed(work: Callable[[], object], before: Callable[[], object] = lambda: None) -> tuple[float, float]:
    """Return the median time elapsed, and that of this process."""
    times = []
    for _ in range(REPEATS):
        before()
        start = perf_counter(), process_time()
        work()
        times.append((perf_counter() - start[0], process_time() - start[1]))
    return median(each[0] for each in times), median(each[1] for each in times)


def _open(client: TestClient, address: str) -> None:
    client.get(address).raise_for_status()


def _by_pandas(events: Path, peer: Peer) -> str:
    return peer(pd.read_parquet(events)).head(100).to_html()


def main() -> int:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--tenth", action="store_true", help="at a tenth of the size")
    parser.add_argument("--busy", action="store_true", help="judge by processor time, not by the time elapsed")
    options, slowest = parser.parse_args(), 0.0
    with TemporaryDirectory() as name:
        folder, settings = Path(name), Settings(home=Path(name) / "home", database_url=None, secret=None)
        write_trial(folder, TENTH if options.tenth else FULL)
        rows = pd.read_csv(folder / "data/adverse_events.csv").merge(pd.read_csv(folder / "data/key.csv"))
        rows.to_parquet(events := folder / "events.parquet")
        with open_store(settings) as store:
            review, token = release(store, folder)
            app = create_app(store, settings, with_worker=False)
            client = TestClient(app, base_url="http://localhost", cookies={"interlock_session": token})
            print(f"{'Seconds elapsed (of the processor)':<36}{'First reader':>14}{'Later ones':>14}{'pandas':>14}")
            for title, address, peer in cases(client, review):
                first = timed(partial(_open, client, address), lists.forget)
                times = first, timed(partial(_open, client, address)), timed(partial(_by_pandas, events, peer))
                print(f"{title:<36}" + "".join(f"{elapsed:>7.2f} ({own:.2f})" for elapsed, own in times), flush=True)
                slowest = max(slowest, first[options.busy])
    return int(slowest > MOST_SECONDS)


if __name__ == "__main__":
    sys.exit(main())

"""Reading and checking a synthetic snapshot, against bare `pandas.read_csv` on the same bytes.

python -m benchmarks.intake [ROWS...]
"""

import io
import sys
import time
from collections.abc import Callable
from datetime import date

import numpy as np
import pandas as pd

from app.intake.arrangement import Upload, read_uploads
from app.intake.blinding import arm_columns
from app.intake.snapshot import read_snapshot
from app.plans.loading import load_plan

_CUTOFF = date(2024, 12, 15)
_REPEATS = 3
_PLAN = load_plan(
    "plan.yaml",
    """
title: A synthetic trial
arms: [{name: Placebo, control: true}, {name: Drug}]
subjects: {id: subject, site: site, enrolled: randomised, last_seen: last_seen}
populations: {treated: {label: Treated, where: {column: treated, is: Y}}}
baseline: [{column: age, type: number}, {column: weight, type: number}, {column: sex, type: category}]
endpoints:
  death: {label: Death, type: binary, column: died, better: lower, window_days: 28}
  change: {label: Change, type: continuous, column: change, better: lower, window_days: 28}
enrolment: {target: 10000000}
reviews: [{name: Final analysis, subjects: 10000000}]
""",
)


def subjects(rows: int, *, shuffled: bool) -> bytes:
    """A row for each subject. The plan reads all ten columns, and some rows follow the cut-off."""
    random = np.random.default_rng(1)
    days = np.datetime64("2022-01-01") + random.integers(0, 1090, rows)
    columns = {
        "subject": np.char.add(
            "S", np.char.zfill((random.permutation(rows) if shuffled else np.arange(rows)).astype(str), 8)
        ),
        "site": np.char.add("Site ", random.integers(1, 200, rows).astype(str)),
        "randomised": days.astype(str),
        "last_seen": (days + random.integers(0, 60, rows)).astype(str),
        "treated": random.choice(["Y", "N"], rows, p=[0.98, 0.02]),
        "age": random.integers(18, 90, rows),
        "weight": random.normal(78, 14, rows).round(1),
        "sex": random.choice(["F", "M"], rows),
        "died": random.choice(["Y", "N", ""], rows, p=[0.1, 0.89, 0.01]),
        "change": random.normal(0, 10, rows).round(2),
    }
    return pd.DataFrame(columns).to_csv(index=False).encode()


def read_and_check(content: bytes) -> None:
    tables = read_uploads(_PLAN, [Upload("subjects.csv", content)])
    assert not arm_columns(_PLAN, tables)
    assert read_snapshot(_PLAN, tables, _CUTOFF, split_key=False).findings


def cpu_seconds(work: Callable[[], object]) -> float:
    """The least of a few runs, over all threads."""
    times = []
    for _ in range(_REPEATS):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def measure(rows: int) -> None:
    content = subjects(rows)
    bare = cpu_seconds(lambda: pd.read_csv(io.BytesIO(content)))
    ours = cpu_seconds(lambda: read_and_check(content))
    cells = (
        f"{rows:,} | {len(content) / 1e6:,.0f} | {bare:.2f} | {ours:.2f} | {ours / bare:.1f} | {ours / rows * 1e6:.2f}"
    )
    print(f"| {cells} |", flush=True)


if __name__ == "__main__":
    print("| Rows | MB | pandas, s | Interlock, s | Ratio | Interlock, s a million rows |\n|---|---|---|---|---|---|")
    for size in map(int, sys.argv[1:] or ["250000", "1000000", "5000000"]):
        measure(size)

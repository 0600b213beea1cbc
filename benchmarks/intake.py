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
from app.intake.blinding import suspect_columns
from app.intake.snapshot import read_snapshot
from app.plans.loading import load_plan
from app.plans.plan import Plan

_CUTOFF = date(2024, 12, 15)
_REPEATS = 5
_TARGET = 3
_PLAN = """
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
"""
_EVENTS = "adverse_events: {term: term, organ_class: organ_class, start: start, serious: {column: serious, is: Y}}"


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


def events(rows: int) -> bytes:
    """Ten for each subject, in ten columns, of which the plan reads five."""
    random = np.random.default_rng(2)
    days, terms = np.datetime64("2022-01-01") + random.integers(0, 1090, rows), random.integers(0, 900, rows)
    columns = {
        "subject": np.char.add("S", np.char.zfill(np.sort(random.integers(0, rows // 10, rows)).astype(str), 8)),
        "term": np.char.add("Preferred term ", terms.astype(str)),
        "organ_class": np.char.add("System organ class ", (terms // 40).astype(str)),
        "start": days.astype(str),
        "serious": random.choice(["Y", "N"], rows, p=[0.05, 0.95]),
        "verbatim": np.char.add("As the site wrote it, number ", random.integers(0, 50_000, rows).astype(str)),
        "end": (days + random.integers(0, 30, rows)).astype(str),
        "action": random.choice(["None", "Dose reduced", "Withdrawn"], rows),
        "visit": random.integers(1, 20, rows),
        "study_day": random.integers(1, 700, rows),
    }
    return pd.DataFrame(columns).to_csv(index=False).encode()


def read_and_check(plan: Plan, files: list[bytes]) -> None:
    """As for a data manager's upload."""
    tables = read_uploads(plan, [Upload(f"{number}.csv", content) for number, content in enumerate(files)])
    assert not suspect_columns(plan, tables)
    assert read_snapshot(plan, tables, _CUTOFF, split_key=False, sort=False).findings


def cpu_seconds(work: Callable[[], object]) -> float:
    """Over all threads."""
    start = time.process_time()
    work()
    return time.process_time() - start


def measure(kind: str, rows: int) -> float:
    if kind == "Adverse events":
        plan, files = load_plan("plan.yaml", _PLAN + _EVENTS), [subjects(rows // 10, shuffled=False), events(rows)]
    else:
        plan, files = load_plan("plan.yaml", _PLAN), [subjects(rows, shuffled=kind == "Subjects, shuffled")]
    works = (lambda: [pd.read_csv(io.BytesIO(content)) for content in files], lambda: read_and_check(plan, files))
    # They take turns, so that a busy spell slows both.
    bare, ours = np.min([[cpu_seconds(work) for work in works] for _ in range(_REPEATS)], axis=0).tolist()
    size = sum(map(len, files)) / 1e6
    print(f"| {kind} | {rows:,} | {size:,.0f} | {bare:.2f} | {ours:.2f} | {ours / bare:.1f} |", flush=True)
    return float(ours / bare)


def main() -> int:
    """Exits with 1 if a million rows miss the target."""
    print("| Table | Rows | MB | pandas, s | Interlock, s | Ratio |\n|---|---|---|---|---|---|")
    sizes = [int(size) for size in sys.argv[1:]] or [250_000, 1_000_000, 4_000_000]
    kinds = ("Subjects", "Subjects, shuffled", "Adverse events")
    ratios = {(kind, rows): measure(kind, rows) for kind in kinds for rows in sizes}
    return int(any(ratio > _TARGET for (_, rows), ratio in ratios.items() if rows == 1_000_000))


if __name__ == "__main__":
    sys.exit(main())

"""Times `interlock analyze` on the largest synthetic trial, and on one with many columns that its plan does not read.

python -m benchmarks.largest [largest] [wide]

Exits 1 if a target is missed.
"""

import sys
from dataclasses import dataclass, replace
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pyarrow as pa
import pyarrow.csv

from benchmarks.review import Cost, cost_of_review

MOST_SECONDS, MOST_MEGABYTES = 30, 2450
MOST_SECONDS_FOR_UNREAD_COLUMNS = 3

_PLAN = """
title: A large synthetic trial
synthetic: true
arms: [{name: Placebo, control: true}, {name: Drug}]
subjects: {id: subject, site: site, enrolled: randomised, last_seen: last_seen}
baseline: [{column: age, type: number}, {column: sex, type: category}]
adverse_events:
  term: term
  organ_class: organ_class
  start: start
  severity: severity
  serious: {column: serious, is: Y}
  related: {column: related, is: Y}
endpoints:
  death: {label: Death, type: binary, column: died, better: lower, expected: {treatment: 0.26, control: 0.3}}
rules:
  efficacy: {type: boundaries, endpoint: death, efficacy: {method: lan-demets-obrien-fleming}}
"""
_LABORATORY = """
tables: {laboratory: {}}
conduct:
  laboratory:
    {table: laboratory, test: test, value: result, lower: low, upper: high, date: sampled,
     liver: {alt: ALT, ast: AST, bilirubin: BILI}}
"""
_TESTS = ["ALT", "AST", "BILI", "ALP", "GGT", "CREAT", "UREA", "HGB", "PLAT", "WBC"]
_ORGAN_CLASSES = 26


@dataclass(frozen=True)
class Size:
    subjects: int
    sites: int
    events: int
    terms: int
    results: int = 0
    unread_columns: int = 0


LARGEST = Size(subjects=80_000, sites=1_000, events=1_000_000, terms=5_000, results=5_000_000)
ORDINARY = Size(subjects=8_000, sites=30, events=20_000, terms=200)


def write_trial(folder: Path, size: Size) -> None:
    random, n = np.random.default_rng(1), size.subjects
    ids, enrolled = _names("S{:06}", n), np.datetime64("2022-01-01") + random.integers(0, 700, n)
    subjects = {
        "subject": ids,
        "site": random.choice(_names("Site {}", size.sites), n),
        "randomised": enrolled,
        "last_seen": enrolled + 200,
        "age": random.integers(18, 90, n),
        "sex": random.choice(["F", "M"], n),
        "died": random.choice(["Y", "N"], n, p=[0.3, 0.7]),
    }
    subjects |= {f"unread_{number}": random.integers(0, 100, n) for number in range(size.unread_columns)}
    tables = {"subjects": subjects, "key": {"subject": ids, "arm": random.choice(["Placebo", "Drug"], n)}}
    tables["adverse_events"] = _events(size, ids, enrolled, random)
    if size.results:
        tables["laboratory"] = _results(size, ids, enrolled, random)
    (folder / "data").mkdir()
    for name, columns in tables.items():
        pyarrow.csv.write_csv(pa.table(columns), folder / "data" / f"{name}.csv")
    reviews = f"[{{name: Interim, subjects: {n // 2}}}, {{name: Final, subjects: {n}}}]"
    schedule = f"enrolment: {{target: {n}}}\nreviews: {reviews}"
    (folder / "plan.yaml").write_text(_PLAN + schedule + (_LABORATORY if size.results else ""))


def _events(size: Size, ids: np.ndarray, enrolled: np.ndarray, random: np.random.Generator) -> dict[str, np.ndarray]:
    """Make adverse events, of which the kth commonest term has a share of 1/k."""
    whose, weights = random.integers(0, size.subjects, size.events), 1 / np.arange(1, size.terms + 1)
    terms = random.choice(size.terms, size.events, p=weights / weights.sum())
    return {
        "subject": ids[whose],
        "organ_class": _names("Organ class {}", _ORGAN_CLASSES)[terms % _ORGAN_CLASSES],
        "term": _names("Preferred term number {}", size.terms)[terms],
        "start": enrolled[whose] + random.integers(1, 190, size.events),
        "severity": random.choice(["Mild", "Moderate", "Severe"], size.events),
        "serious": random.choice(["Y", "N"], size.events, p=[0.1, 0.9]),
        "related": random.choice(["Y", "N"], size.events),
    }


def _results(size: Size, ids: np.ndarray, enrolled: np.ndarray, random: np.random.Generator) -> dict[str, np.ndarray]:
    whose = np.sort(random.integers(0, size.subjects, size.results))
    return {
        "subject": ids[whose],
        "test": random.choice(np.array(_TESTS, dtype=object), size.results),
        "sampled": enrolled[whose] + 28 * random.integers(0, 7, size.results),
        "result": random.lognormal(3, 0.5, size.results).round(1),
        "low": np.full(size.results, 7),
        "high": np.full(size.results, 45),
    }


def _names(pattern: str, count: int) -> np.ndarray:
    return np.array([pattern.format(number) for number in range(count)], dtype=object)


def measure(name: str, size: Size) -> Cost:
    with TemporaryDirectory() as folder:
        # In another process, since the review's peak memory would otherwise start from this one's.
        writer = get_context("spawn").Process(target=write_trial, args=(Path(folder), size))
        writer.start()
        writer.join()
        cost = cost_of_review(Path(folder))
    print(f"{name:<24}{cost.processor:>7.1f} s{cost.megabytes:>8,.0f} MB{cost.pages:>6} pages", flush=True)
    return cost


def main() -> int:
    chosen, is_met = sys.argv[1:] or ["largest", "wide"], True
    if "largest" in chosen:
        cost = measure("The largest", LARGEST)
        is_met &= cost.processor <= MOST_SECONDS and cost.megabytes <= MOST_MEGABYTES
    if "wide" in chosen:
        narrow = measure("8,000 subjects", ORDINARY)
        wide = measure("and 2,000 more columns", replace(ORDINARY, unread_columns=2_000))
        is_met &= wide.processor - narrow.processor <= MOST_SECONDS_FOR_UNREAD_COLUMNS
    return int(not is_met)


if __name__ == "__main__":
    sys.exit(main())

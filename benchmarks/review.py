"""Times `interlock analyze`, from a snapshot's files to both PDFs, at 8,000 and 80,000 subjects.

Exits 1 if a target is missed.
"""

import os
import subprocess
import sys
from argparse import ArgumentParser
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import pypdfium2

EXAMPLES = ("bayesian-mortality", "survival-promising-zone")
SUBJECTS, GROWTH = 8_000, 10
MOST_SECONDS, MOST_MEGABYTES = 15, 1000

_INTERLOCK = (sys.executable, "-m", "app.cli")


@dataclass(frozen=True)
class Cost:
    elapsed: float
    processor: float
    megabytes: float
    pages: int


def measure(example: str, subjects: int) -> Cost:
    with TemporaryDirectory() as name:
        subprocess.run(
            [*_INTERLOCK, "example", example, name, f"--subjects={subjects}"], check=True, capture_output=True
        )
        return cost_of_review(Path(name))


def cost_of_review(folder: Path) -> Cost:
    """Analyse a folder's `plan.yaml` and `data` in a process of its own, start-up included."""
    files = [folder / "plan.yaml", *sorted((folder / "data").iterdir())]
    start = perf_counter()
    with subprocess.Popen([*_INTERLOCK, "analyze", *files, "--out", folder], stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    elapsed = perf_counter() - start
    if status:
        sys.exit("The review failed.")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    pages = len(pypdfium2.PdfDocument((folder / "closed.pdf").read_bytes()))
    return Cost(elapsed, usage.ru_utime + usage.ru_stime, peak, pages)


def main() -> int:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("examples", nargs="*", default=EXAMPLES)
    parser.add_argument("--busy", action="store_true", help="judge by processor time, not by the time elapsed")
    options = parser.parse_args()
    print(f"{'Example':<26}{'Subjects':>9}{'Elapsed':>10}{'Processor':>11}{'Memory':>10}{'Pages':>7}")
    missed = False
    for example in options.examples:
        small, large = (measure(example, subjects) for subjects in (SUBJECTS, GROWTH * SUBJECTS))
        is_quick = (
            small.processor if options.busy else small.elapsed
        ) <= MOST_SECONDS and small.megabytes <= MOST_MEGABYTES
        scales = large.processor <= GROWTH * small.processor and large.megabytes <= GROWTH * small.megabytes
        for subjects, cost, is_met in ((SUBJECTS, small, is_quick), (GROWTH * SUBJECTS, large, scales)):
            print(
                f"{example:<26}{subjects:>9,}{cost.elapsed:>8.1f} s{cost.processor:>9.1f} s{cost.megabytes:>7,.0f} MB"
                f"{cost.pages:>7}  {'met' if is_met else 'MISSED'}",
                flush=True,
            )
        missed |= not (is_quick and scales)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())

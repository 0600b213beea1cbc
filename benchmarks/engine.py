"""Times the statistics engine beside its R peers in one run, and prints the ratios. Exits 1 if a target is missed.

A word on the command line picks the rows that have it in their names.
"""

import shutil
import sys
from collections.abc import Callable
from dataclasses import dataclass

from benchmarks import checking, endpoints, multi_arm, posterior, sequential
from benchmarks.peer import PeerMissing


@dataclass(frozen=True)
class Benchmark:
    """`measure` returns our seconds and the peer's; `target` is the least ratio of the two that is wanted."""

    work: str
    peer: str
    target: int
    measure: Callable[[], tuple[float, float]]


BENCHMARKS = (
    Benchmark("5 looks, efficacy and futility", "rpact", 100, sequential.measure_five_looks),
    Benchmark("20 looks, efficacy and futility", "rpact", 200, sequential.measure_twenty_looks),
    Benchmark("Inference at the third of three looks", "rpact", 100, sequential.measure_inference),
    Benchmark("Posterior with intervals, 8,000 subjects", "MCMCpack", 2000, posterior.measure),
    Benchmark("Negative binomial, 20,000 subjects", "glm.nb", 10, endpoints.measure_counts),
    Benchmark("Proportional odds, 20,000 subjects", "polr", 10, endpoints.measure_grades),
    Benchmark("Fine-Gray, 5,000 subjects", "cmprsk", 500, endpoints.measure_fine_gray),
    Benchmark("MMRM, 1,000 subjects at 8 visits", "mmrm", 20, endpoints.measure_mixed_model),
    Benchmark("Bounds for 3 treatments at 3 looks", "mvtnorm", 20, multi_arm.measure),
    Benchmark("Plan check: promising zone, two stages", "rpact", 20, checking.measure_promising_zone),
)

# These have no peer: the work, the most seconds wanted, and what returns ours.
LIMITS = (
    ("Plan check: Bayesian design, 15 scenarios", 10, checking.measure_bayesian),
    ("Plan check: re-estimation tables", 1, checking.measure_reestimation),
)


def main() -> int:
    if shutil.which("Rscript") is None:
        sys.exit("The benchmarks need R: apt-get install r-cran-rpact r-cran-mcmcpack r-cran-mass r-cran-cmprsk")
    print(f"{'Work':<42}{'Interlock':>12}{'Peer':>22}{'Ratio':>9}{'Target':>8}")
    missed, word = False, " ".join(sys.argv[1:]).casefold()
    for benchmark in (each for each in BENCHMARKS if word in each.work.casefold()):
        try:
            ours, theirs = benchmark.measure()
        except PeerMissing as reason:
            missed = True
            print(f"{benchmark.work:<42}NOT RUN: {reason}", flush=True)
            continue
        is_met = theirs / ours >= benchmark.target
        missed |= not is_met
        print(
            f"{benchmark.work:<42}{ours * 1000:>9.2f} ms{benchmark.peer:>12}{theirs:>8.2f} s"
            f"{theirs / ours:>9,.0f}{benchmark.target:>8,}  {'met' if is_met else 'MISSED'}",
            flush=True,
        )
    for work, limit, measure in (each for each in LIMITS if word in each[0].casefold()):
        seconds = measure()
        missed |= seconds > limit
        print(f"{work:<42}{seconds * 1000:>9.2f} ms{limit:>37} s  {'MISSED' if seconds > limit else 'met'}", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())

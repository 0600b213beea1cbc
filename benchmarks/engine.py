"""Times the statistics engine beside its R peers in one run, and prints the ratios. Exits 1 if a target is missed."""

import shutil
import sys
from collections.abc import Callable
from dataclasses import dataclass

from benchmarks import posterior, sequential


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
)


def main() -> int:
    if shutil.which("Rscript") is None:
        sys.exit("The benchmarks need R: apt-get install r-cran-rpact r-cran-mcmcpack")
    print(f"{'Work':<42}{'Interlock':>12}{'Peer':>22}{'Ratio':>9}{'Target':>8}")
    missed = False
    for benchmark in BENCHMARKS:
        ours, theirs = benchmark.measure()
        is_met = theirs / ours >= benchmark.target
        missed |= not is_met
        print(
            f"{benchmark.work:<42}{ours * 1000:>9.2f} ms{benchmark.peer:>12}{theirs:>8.2f} s"
            f"{theirs / ours:>9,.0f}{benchmark.target:>8,}  {'met' if is_met else 'MISSED'}",
            flush=True,
        )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())

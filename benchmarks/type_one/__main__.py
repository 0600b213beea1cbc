"""Print the simulated type I error of each kind of endpoint: `python -m benchmarks.type_one [--trials N] [WORD...]`."""

import argparse
from importlib import import_module
from math import sqrt
from pkgutil import iter_modules

from benchmarks.type_one import cases
from benchmarks.type_one.monitored import Case, type_one_error


def every_case() -> list[Case]:
    modules = (import_module(f"{cases.__name__}.{each.name}") for each in iter_modules(cases.__path__))
    return [case for module in modules for case in module.CASES]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help="Only the cases whose names have one of these.")
    parser.add_argument("--trials", type=int, default=10_000)
    arguments = parser.parse_args()
    for case in every_case():
        if not arguments.words or any(word.casefold() in case.name.casefold() for word in arguments.words):
            error = type_one_error(case, arguments.trials, seed=1)
            print(f"{case.name}: {error:.4f} (SE {sqrt(error * (1 - error) / arguments.trials):.4f})", flush=True)


if __name__ == "__main__":
    main()

"""The results that the first release wrote for each of the old chains."""

import gzip
from functools import cache
from pathlib import Path

from app.analysis.results import Results
from app.compat.old_results.importing import import_results
from tests.compat.old_chains import CHAINS, loaded

FOLDER = Path(__file__).with_name("old_results")


@cache
def old_results(name):
    lines = gzip.decompress((FOLDER / f"{name}.jsonl.gz").read_bytes()).splitlines()
    return [Results.model_validate_json(line) for line in lines]


def imported_whole(name, count):
    """The ledger that a server derives from its first reviews, each with its own plan."""
    plans = [loaded(CHAINS[name].plan_at(place)) for place in range(count)]
    return import_results(old_results(name)[:count], plans, are_exact=True)

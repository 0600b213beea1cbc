"""Models of 20,000 subjects and 5 covariates, beside R's on the same data. Both sides give processor time."""

import subprocess
from collections.abc import Callable
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import process_time

import numpy as np
import pandas as pd

from app.stats.comparison import Comparison
from app.stats.counts.rates import compare_counts
from app.stats.covariates import Covariates
from app.stats.statistic import Statistic

_SUBJECTS = 20_000
_SLOPES = {"x1": 0.3, "x2": -0.2, "x3": 0.1, "x4": 0.0, "x5": 0.15}
_REPEATS = 21
_TOLERANCE = 1e-5


def measure_counts() -> tuple[float, float]:
    """Return our seconds and those of `glm.nb`."""
    random = np.random.default_rng(1)
    trial, effect = _trial(random)
    trial["time"] = random.uniform(0.3, 1.5, _SUBJECTS)
    trial["events"] = random.poisson(1.2 * trial["time"] * np.exp(effect) * random.gamma(1 / 0.6, 0.6, _SUBJECTS))

    def compare() -> Comparison:
        return compare_counts(
            events=trial["events"],
            time=trial["time"],
            treated=trial["treated"],
            covariates=_covariates(trial),
            better="lower",
        )

    return _beside_peer("counts", trial, compare)


def _trial(random: np.random.Generator) -> tuple[pd.DataFrame, "pd.Series[float]"]:
    """Return the arms and covariates, and their effect on the model's scale."""
    trial = pd.DataFrame({name: random.normal(size=_SUBJECTS) for name in _SLOPES})
    trial["treated"] = np.arange(_SUBJECTS) % 2
    return trial, trial.dot(pd.Series(_SLOPES | {"treated": -0.25}))


def _covariates(trial: pd.DataFrame) -> Covariates:
    return Covariates(numeric={name: trial[name] for name in _SLOPES})


def _beside_peer(model: str, trial: pd.DataFrame, compare: Callable[[], Comparison]) -> tuple[float, float]:
    with TemporaryDirectory() as folder:
        data = Path(folder) / "trial.csv"
        trial.to_csv(data, index=False)
        command = ["Rscript", str(Path(__file__).with_suffix(".R")), model, str(data)]
        printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    peer_seconds, *theirs = map(float, printed.split())
    seconds = []
    for _ in range(_REPEATS):
        start = process_time()
        statistic = compare().statistic
        seconds.append(process_time() - start)
    assert isinstance(statistic, Statistic)
    ours = [statistic.estimate, statistic.standard_error]
    if not np.allclose(ours, theirs, rtol=0, atol=_TOLERANCE):
        raise RuntimeError(f"the two answers differ: {ours} here and {theirs} from R")
    return median(seconds), peer_seconds

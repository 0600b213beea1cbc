"""Binary and continuous outcomes of 400 subjects. Those whose window is open at a look stay out of it."""

from collections.abc import Iterator

import numpy as np

from app.stats.binary.counts import Counts
from app.stats.binary.rates import compare_rates
from app.stats.means import compare_means
from benchmarks.type_one.monitored import Case, Look

SUBJECTS = 400


def _known_at_each_look(random: np.random.Generator) -> Iterator[np.ndarray]:
    """Enrol for 12 months, know each outcome 3 months later, and look at months 7, 11 and 15."""
    known_on = random.uniform(0, 12, SUBJECTS) + 3
    return (known_on <= month for month in (7, 11, 15))


def _rates(random: np.random.Generator) -> Iterator[Look]:
    treated, event = random.random(SUBJECTS) < 0.5, random.random(SUBJECTS) < 0.3
    for known in _known_at_each_look(random):
        treatment, control = (
            Counts(int(event[arm].sum()), int(arm.sum())) for arm in (known & treated, known & ~treated)
        )
        yield Look(compare_rates(treatment=treatment, control=control, better="lower").statistic, known.sum())


def _means(random: np.random.Generator) -> Iterator[Look]:
    treated, values = random.random(SUBJECTS) < 0.5, random.normal(size=SUBJECTS)
    for known in _known_at_each_look(random):
        yield Look(compare_means(values=values[known], treated=treated[known], better="lower").statistic, known.sum())


CASES = [Case("Binary, by the score test", _rates), Case("Continuous, by the t test", _means)]

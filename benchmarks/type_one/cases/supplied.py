"""A difference in means of 120 subjects, estimated outside Interlock and supplied with its degrees of freedom.

Information is 1 / SE², and so is itself estimated. Those whose window is open at a look stay out of it.
"""

from collections.abc import Iterator
from math import sqrt

import numpy as np

from app.stats.supplied import compare_supplied
from benchmarks.type_one.monitored import Case, Look

SUBJECTS = 120


def _means(random: np.random.Generator) -> Iterator[Look]:
    """Enrol for 12 months, know each outcome 3 months later, and look at months 7, 11 and 15."""
    treated, values = np.arange(SUBJECTS) % 2 == 0, random.normal(size=SUBJECTS)
    known_on = random.uniform(0, 12, SUBJECTS) + 3
    for month in (7, 11, 15):
        one, other = (values[(known_on <= month) & arm] for arm in (treated, ~treated))
        df = one.size + other.size - 2
        variance = (one.size * one.var() + other.size * other.var()) / df
        found = compare_supplied(
            estimate=float(one.mean() - other.mean()),
            standard_error=sqrt(variance * (1 / one.size + 1 / other.size)),
            degrees_of_freedom=df,
            measure="supplied-difference",
            better="lower",
        )
        yield Look(found.statistic)


CASES = [Case("Supplied estimate, by the t test", _means)]

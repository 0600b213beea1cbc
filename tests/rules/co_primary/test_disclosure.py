"""What an increase gives away, against running the rule forwards on every result that there could have been."""

import numpy as np
import pytest

from app.rules.co_primary.judgement.increase import trend_of
from app.rules.co_primary.report.disclosure import accuracy_disclosure
from app.stats.diagnostic import guidelines
from tests.support import diagnostic


@pytest.mark.parametrize(
    ("zone", "endpoint"),
    [({"step": 100}, {}), ({"test": "weighted", "step": 30}, {"prevalence": 0.3}), ({"target_power": 0.99}, {})],
)
def test_a_diagnostic_increase_tells_where_the_weaker_test_lies(zone, endpoint):
    section = diagnostic.section_with(promising_zone=diagnostic.ZONE | zone, endpoint=endpoint)
    result = diagnostic.Reviewed(section, diagnostic.right((147, 171), (220, 354)), number=2).result
    rule, trend, told = section.promising_zone, trend_of(result.pairs[0]), accuracy_disclosure(section.tests, result)
    assert told.size == result.proposals[0].size
    assert told.size % rule.step == 0
    lower, upper = np.array([window.z for window in told.windows.values()]).T[..., None]
    axis = np.r_[np.linspace(1, 3.5, 40), lower.ravel() - 1e-9, lower.ravel() + 1e-9, upper.ravel() - 1e-9]
    z = np.array(np.meshgrid(axis, np.r_[axis, upper.ravel() + 1e-9])).reshape(2, -1)
    shared = {"z": z, "fraction": trend.fraction[:, None], "bound": trend.bound[:, None]}
    sizes = np.array([n for n in range(950, 1301) if n % rule.step == 0 or n == 1300])
    powers = np.array(
        [guidelines.trend_power(**shared, growth=n / 900, weighted=rule.test == "weighted") for n in sizes]
    )
    size = np.where(powers.min(axis=1) >= rule.target_power, sizes[:, None], 1300).min(axis=0)
    is_same = guidelines.is_promising(guidelines.trend_power(**shared), zone=rule.zone, judged_on="lower")
    assert ((is_same & (size == told.size)) == ((z >= lower).all(axis=0) & (z < upper).any(axis=0))).all()
    assert told.windows["sensitivity"].effect.lower <= 147 / 171 < told.windows["sensitivity"].effect.upper

"""Imputation from a plan. That the methods are unbiased, and cover, is shown in tests/stats."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from app.analysis import imputer
from app.rules.base.which_review import Occasion
from app.stats.estimable import NotEstimable
from tests.analysis.supporting.trial import Supported, final, numbers
from tests.support.reviews import BINARY, bounds_rule, counts, csv, plan_with, subjects_of

IMPUTE = {"type": "imputation", "endpoint": "primary", "seed": 7}
HAZARDS = {"time": "day", "varying": {"table": "visits", "day": "on", "columns": {"column": "low", "type": "number"}}}


@pytest.mark.parametrize("ordering", ["stage-wise", "likelihood-ratio"])
def test_with_nothing_missing_the_interval_is_that_adjusted_for_the_looks_alone(ordering):
    plan = plan_with(rules=bounds_rule(ordering=ordering), analyses=[IMPUTE])
    occasion = Occasion.planned(plan, 2, assumes_earlier_reviews=True)
    review = Supported(plan, counts((20, 100), (38, 100)), occasion=occasion)
    [part], own = review.found[0].parts, review.closed.boundaries["primary"].after_stopping
    assert numbers(part.panel.effects[0]) == approx(numbers(part.panel.main), rel=1e-6)
    assert [part.after_stopping.p_benefit, *part.after_stopping.interval] == approx(
        [own.p_benefit, *own.interval], rel=1e-5
    )
    assert "Allowing for both the imputation and the looks" in review.text


def test_the_seed_decides_the_draws_and_the_grid_finds_where_the_conclusion_tips():
    tipping = {"tipping": {"treatment": [1e-6, 1, 1e6]}, "predictors": "age"}
    review = final(IMPUTE | tipping, IMPUTE | {"predictors": "age"}, IMPUTE | {"predictors": "age", "seed": 8})
    first, same, other = (each.parts[1] for each in review.found.values())
    assert (
        first.panel.effects[0].z == same.panel.effects[0].z == first.tipping.cells[1][1].z != other.panel.effects[0].z
    )
    # The far corners are the best and the worst case of reference.R.
    assert (first.tipping.cells[0][2].z, first.tipping.cells[2][0].z) == approx((3.186339821, 1.208489242))
    assert first.tipping.tipping_point is not None
    assert "The conclusion tips if the missing subjects have their odds multiplied by" in review.text


def followed(subjects, visits):
    plan = plan_with(
        endpoint=BINARY | {"window_days": 30},
        subjects={"id": "id", "enrolled": "start"},
        tables={"visits": {}},
        analyses=[IMPUTE | {"hazards": HAZARDS}],
    )
    subjects = subjects_of(pd.DataFrame({"start": "2024-01-01"} | subjects))
    return Supported(plan, subjects, csv("visits.csv", visits), number=2, cutoff=date(2024, 3, 1))


def test_follow_up_is_split_where_a_covariate_changes(monkeypatch):
    seen = []
    monkeypatch.setattr(imputer, "impute_from_hazards", lambda **given: seen.append(given) or NotEstimable("Seen"))
    subjects = {"arm": list("TTCC"), "y": [1, 0, None, None], "day": [10, None, 12, 0]}
    followed(subjects, "id,on,low\n1,3,1\n1,10,0\n1,11,1\n2,-4,1\n2,0,0\n2,8,1\n2,9,\n3,20,1")
    rows = seen[0]["follow_up"]
    assert list(zip(rows.subject, rows.start, rows.stop, rows.event, *rows.varying.numeric.values(), strict=True)) == [
        (0, 0, 9, False, 1),
        (0, 9, 10, True, 0),
        (1, 0, 7, False, 0),
        (1, 7, 30, False, 1),
        (2, 0, 12, False, 1),
    ]


def test_a_time_varying_covariate_removes_the_bias_of_leaving_subjects_out():
    random, n = np.random.default_rng(3), 2000
    low = random.random(n) < 0.5
    event, leaves = (
        np.ceil(random.exponential(np.where(low, 15, 150))),
        np.resize([True, False], n) & low & (random.random(n) < 0.6),
    )
    known = ~leaves | (event <= 2)
    subjects = {
        "arm": np.resize(["T", "C"], n),
        "y": np.where(known, event <= 30, np.nan),
        "day": np.where(known, np.minimum(event, 30), 2),
    }
    visits = pd.DataFrame({"id": range(1, n + 1), "on": 1, "low": low.astype(int)}).to_csv(index=False)
    panel = followed(subjects, visits).found[0].parts[0].panel
    truth = (event[::2] <= 30).mean() - (event[1::2] <= 30).mean()
    assert panel.main.estimate.value < truth - 0.08
    assert panel.effects[0].estimate.value == approx(truth, abs=0.015)


def test_an_event_without_its_day_is_not_guessed_at():
    review = followed({"arm": list("TTCC"), "y": [1, 0, None, 1], "day": [None, 30, 5, 4]}, "id,on,low\n1,1,1")
    assert isinstance(review.found[0].parts[0].panel.effects[0].z, NotEstimable)
    assert "not estimable, because `day` gives no day from 1 to 30 for 1 of the events" in review.text


def test_with_nothing_missing_welchs_test_stays_welchs():
    endpoint = {"label": "Score", "type": "continuous", "column": "y", "better": "higher", "variance": "welch"}
    subjects = subjects_of({"arm": list("TTTTCCCCCC"), "y": [3, 9, 14, 30, 1, 2, 2, 3, 5, 6]})
    panel = Supported(plan_with(endpoint=endpoint, analyses=[IMPUTE]), subjects, number=2).found[0].parts[0].panel
    assert [panel.effects[0].z, *numbers(panel.effects[0])] == approx([panel.main.z, *numbers(panel.main)])


def test_two_predictors_with_one_label_are_both_used():
    predictors = [{"column": "age", "label": "Risk"}, {"column": "sex", "label": "Risk"}]
    alike, apart = final(IMPUTE | {"predictors": predictors}, IMPUTE | {"predictors": ["age", "sex"]}).found.values()
    assert alike.parts[0].panel.effects[0].z == apart.parts[0].panel.effects[0].z


def test_imputed_values_are_held_within_the_plans_limits_at_every_departure():
    endpoint = {"label": "Free days", "type": "continuous", "column": "y", "better": "higher"}
    analysis = IMPUTE | {"at_least": "seen", "at_most": 30, "tipping": {"treatment": [-1000, 1000], "control": [0]}}
    subjects = {"arm": list("TTTTTCCC"), "y": [20, 30, 28, None, None, 10, 20, 24], "seen": [0, 0, 0, 5, 12, 0, 0, 0]}
    review = Supported(plan_with(endpoint=endpoint, analyses=[analysis]), subjects_of(subjects), number=2)
    [lowest], [highest] = review.found[0].parts[0].tipping.cells
    assert (lowest.estimate, highest.estimate) == approx(((78 + 5 + 12) / 5 - 18, (78 + 60) / 5 - 18))
    assert "Of 40 values drawn" in review.text

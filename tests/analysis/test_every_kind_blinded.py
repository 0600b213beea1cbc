"""What the blinded side, and a masked board, learn from a trial with every kind of endpoint."""

import pytest

from app.analysis.masking import as_reported
from app.endpoints.base.supplied import SuppliedEstimate
from app.endpoints.open import KINDS
from app.plans.loading import load_plan
from app.rules.base.which_review import Occasion
from tests.support.every_kind import PLAN, cutoff_at, slope, tables_of, uploads_of
from tests.support.reviews import Reviewed

SIZE = 60
CLUSTERED = PLAN.replace("site: site,", "site: site, cluster: {column: site, size: 30, icc: 0.02},")
MASKED = "routine_reviews: {every_months: 6, masked: true}\n"


def test_the_plan_has_every_kind_that_compares_arms():
    used = set(map(type, load_plan("plan.yaml", PLAN).endpoints.values()))
    assert used == {kind.fields for kind in KINDS if kind.fields.compares_arms}


def test_other_arms_outcomes_and_supplied_estimates_change_nothing_that_is_open():
    plan = load_plan("plan.yaml", PLAN)
    one, other = (
        Reviewed(
            plan,
            *uploads_of(tables_of(SIZE, seed)),
            cutoff=cutoff_at(SIZE),
            supplied=[SuppliedEstimate.model_validate(slope(seed, SIZE))],
        )
        for seed in (1, 2)
    )
    assert (one.open, one.open_html) == (other.open, other.open_html)
    assert one.open.follow_up["grade"].pending > 0
    assert [name for name in plan.endpoints if one.closed.endpoints[name] == other.closed.endpoints[name]] == []


@pytest.mark.parametrize("text", [PLAN, CLUSTERED], ids=["subjects", "clusters"])
def test_a_masked_report_is_the_same_whichever_arm_is_a(text):
    plan, tables, seen = load_plan("plan.yaml", text + MASKED), tables_of(SIZE, 1), []
    for control_is_a, arms in ((True, ("Placebo", "Drug")), (False, ("Drug", "Placebo"))):
        tables["subjects"]["arm"] = [arms[site % 3 == 0] for site in tables["subjects"]["site"]]
        told = {"cutoff": cutoff_at(SIZE), "occasion": Occasion.routine(plan, 1), "control_is_a": control_is_a}
        review = Reviewed(plan, *uploads_of(tables), **told)
        seen.append((review.results.mask, as_reported(plan, review.results)[1].model_dump_json(), review.closed_html))
    assert seen[0] == seen[1]
    assert seen[0][0] == "masked"

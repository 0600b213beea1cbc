"""Which kind `interlock init` drafts from a status and the time beside it."""

import pytest

from app.intake.drafting import draft_plan
from app.intake.files import read_tables
from app.plans.loading import load_plan
from tests.support.reviews import subjects_of


@pytest.mark.parametrize(
    ("arm", "time", "codes", "kind"),
    [
        ("Drug", "time_days", [0, 1, 2], "competing-risks"),
        ("Drug", "survival_time_in_months", ["Censored", "Relapse", "Death"], "competing-risks"),
        ("Drug", "days_followed", ["N", "N", "Y"], "time-to-event"),
        ("Vaccine", "days_at_risk", ["N", "N", "Y"], "case-split"),
    ],
)
def test_the_time_is_found_by_its_usual_names(arm, time, codes, kind):
    file = subjects_of({"arm": ["Placebo", arm] * 15, time: range(1, 31), "status": codes * 10})
    endpoint = load_plan("plan.yaml", draft_plan(read_tables(file.name, file.content))).endpoints["primary"]
    assert (endpoint.type, endpoint.time) == (kind, time)

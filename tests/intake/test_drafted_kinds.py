"""Which kind `interlock init` drafts from a status and the time beside it."""

import pytest

from app.intake.drafting import draft_plan
from app.intake.files import read_tables
from app.plans.loading import load_plan
from app.tables.findings import UnusableData
from tests.support.reviews import Reviewed, subjects_of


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


def drafted(columns, **options):
    file = subjects_of(columns)
    text = draft_plan(read_tables(file.name, file.content), **options)
    return text, load_plan("plan.yaml", text), file


WARDS = [f"W{place // 5}" for place in range(60)]
BY_WARD = (["Placebo"] * 5 + ["Drug"] * 5) * 6
DIED = ["Y", "N", "N", "N", "Y", "N", "N"] * 8 + ["N"] * 4


@pytest.mark.parametrize(
    "outcome",
    [
        {"died": DIED},
        {"died": DIED, "days": range(1, 61)},
        {"change": [place * 7 % 23 for place in range(60)]},
        {"exacerbations": [0, 1, 3, 0] * 15, "days": range(101, 161)},
    ],
)
def test_a_ward_with_one_arm_is_the_cluster(outcome):
    beds = [f"B{place // 2}" if place % 5 < 2 else f"C{place}" for place in range(60)]
    _, plan, _ = drafted({"arm": BY_WARD, "cluster": beds, "ward": WARDS, **outcome})
    assert (plan.clusters.column, plan.clusters.size) == ("ward", 5)


def test_a_ward_is_no_cluster_if_its_arms_vary_and_only_a_comment_without_a_key():
    text, plan, _ = drafted({"arm": ["Placebo", "Drug"] * 30, "ward": WARDS, "died": DIED})
    assert plan.clusters is None
    assert "cluster: ward" not in text
    text, plan, _ = drafted({"ward": WARDS, "died": DIED})
    assert plan.clusters is None
    assert "# cluster: ward" in text


def test_several_dates_are_a_composite():
    dates = {"death": ["2024-03-01", None, None] * 20, "stroke": [None, "2024-02-01"] * 30, "bleed": [None] * 60}
    columns = {"arm": BY_WARD, "randomised": ["2024-01-01"] * 60, **dates}
    text, plan, file = drafted({**columns, "last_seen": ["2024-06-01"] * 60}, outcome="death,stroke,bleed")
    assert [part.date for part in plan.endpoints["primary"].parts] == list(dates)
    assert Reviewed(plan, file).closed.endpoints["primary"].outcomes.total.events == 40
    assert "restricted-mean" in text
    with pytest.raises(UnusableData, match="last contact"):
        drafted(columns, outcome="death,stroke")

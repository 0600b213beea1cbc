"""An arm that has closed gains no subjects, so only unfinished follow-up can add to its information."""

from datetime import date

import pytest
from pytest import approx
from scipy.stats import beta, betabinom, norm

from tests.support.reviews import BINARY, Reviewed, plan_with, subjects_of

TIME_ALIVE = {"label": "Time alive", "type": "restricted-mean", "time": "days", "status": "died", "horizon": 100}
LOW = {"endpoint": "primary", "treatment": "Low"}


def reviewed(*, time_sd, followed, treatment="Low", later="maximum"):
    """Review 50 subjects in each arm. Ten of each have been `followed` for these days, and the rest have finished."""
    plan = plan_with(
        sizes=(150, 450),
        endpoint=TIME_ALIVE | {"better": "higher", "expected": {"time_gained": 10, "time_sd": time_sd}},
        arms=[{"name": "Control", "control": True}, {"name": "Low"}, {"name": "High"}],
        subjects={"id": "id", "enrolled": "day"},
        arm_changes={"Low": {"closed": "2024-02-01", "size": 50}},
        rules={
            "low": {"type": "bayesian", "prior": {"effect": {}}, "success": 0.975, "futility_below": 0.1, **LOW},
            "futile": {
                "type": "conditions",
                "label": "Futility",
                "advice": "futility",
                "all": [LOW | {"conditional_power": {"below": 0.1, "with": later}, "treatment": treatment}],
            },
        },
    )
    rows = [
        {"arm": arm, "day": "2024-01-01", "died": int(n < deaths), "days": 50 if n < deaths else days}
        for arm, deaths in {"Control": 20, "Low": 13, "High": 13}.items()
        for n, days in enumerate([100] * 40 + [followed] * 10)
    ]
    return Reviewed(plan, subjects_of(rows), cutoff=date(2024, 12, 1)).closed


@pytest.mark.parametrize("time_sd", [15, 40])
def test_a_finished_comparison_that_is_short_of_success_cannot_reach_it(time_sd):
    closed = reviewed(time_sd=time_sd, followed=100)
    (condition,) = closed.conditions["futile"].conditions
    # The means differ by 50 * (0.4 - 0.26), with a variance of 50^2 * (0.4 * 0.6 + 0.26 * 0.74) / 50.
    assert condition.z == approx(7 / 21.62**0.5)
    assert (condition.growth, condition.value, condition.holds) == (1, 0, True)
    assert (closed.bayesian["low"].predictive_probability, closed.bayesian["low"].outcome) == (0, "futility")


def test_unfinished_follow_up_adds_no_more_than_its_share():
    (condition,) = reviewed(time_sd=40, followed=60).conditions["futile"].conditions
    assert condition.growth == approx(50 / 40)


@pytest.mark.parametrize(("later", "growth"), [("enrolled", 1), ("maximum", 4 * 21.62 * 25 / 15**2)])
def test_an_open_arm_is_held_to_its_follow_up_only_if_enrolment_ends(later, growth):
    (condition,) = reviewed(time_sd=15, followed=100, treatment="High", later=later).conditions["futile"].conditions
    assert condition.growth == approx(growth)


def predictive(endpoint, rows, *, prior, unit="subjects", success=0.975, size=100, **sections):
    """Review a closed arm that was to have `size` subjects or events."""
    rule = {"type": "bayesian", "endpoint": "primary", "prior": prior, "success": success, "futility_below": 0.1}
    plan = plan_with(
        sizes=(100, 400),
        unit=unit,
        endpoint=endpoint,
        arms=[{"name": "Control", "control": True}, {"name": "Low"}, {"name": "High"}],
        subjects={"id": "id", "enrolled": "day"},
        arm_changes={"Low": {"closed": "2024-11-25", "size": size}},
        rules={"low": rule | LOW},
        **sections,
    )
    rows = [*rows, rows[0] | {"arm": "High"}]
    return Reviewed(plan, subjects_of(rows), cutoff=date(2024, 12, 1)).closed.bayesian["low"].predictive_probability


def deaths(treated, controls):
    events = {"Low": treated, "Control": controls}
    return [{"arm": arm, "day": "2024-01-01", "y": int(n < events[arm])} for arm in events for n in range(40)]


@pytest.mark.parametrize("prior", [{}, {"effect": {}}])
@pytest.mark.parametrize("window", [{}, {"window_days": 30}])
def test_a_binary_comparison_with_every_outcome_known_is_settled(window, prior):
    # Pearson's z is 1.25 for 9 deaths against 14, and 3.7 for 3 against 17.
    found = [predictive(BINARY | window, deaths(*each), prior=prior) for each in ((9, 14), (3, 17))]
    assert found == approx([0, 1], abs=1e-8)


@pytest.mark.parametrize("size", [30, 100])
def test_all_the_pending_outcomes_of_a_closed_arm_are_to_come_and_no_more(size):
    # With flat priors on the log odds the rates are beta, and the one pending control dies with a chance of 14 / 40.
    # The chance of benefit is then 0.9218, and otherwise 0.8822. R:
    # sapply(15:14, \(d) integrate(\(p) dbeta(p, d, 41 - d) * pbeta(p, 9, 31), 0, 1)$value)
    rows = [*deaths(9, 14), {"arm": "Control", "day": "2024-11-20", "y": None}]
    lost = {"arm": "Low", "day": "2024-01-01", "y": None}
    flat = {"control_log_odds": {"sd": 100}, "log_odds_ratio": {"sd": 100}}
    found = predictive(BINARY | {"window_days": 30}, [*rows, lost], prior=flat, success=0.9, size=size)
    assert found == approx(14 / 40, abs=1e-4)


@pytest.mark.parametrize("unfinished", [0, 5])
def test_a_closed_arm_gains_cases_only_from_those_whose_window_is_open(unfinished):
    def subject(arm, n, cases):
        is_recent = n >= 50 - unfinished
        day, days = ("2024-11-21", 10) if is_recent else ("2024-01-01", 20 if n < cases else 90)
        return {"arm": arm, "day": day, "days": days, "ill": "2024-01-20" if n < cases else None}

    found = predictive(
        {"label": "Fever", "type": "case-split", "time": "days", "status": "case"},
        [subject(arm, n, cases) for arm, cases in (("Low", 7), ("Control", 13)) for n in range(50)],
        prior={"share_of_cases": {"treatment": 1, "control": 1}},
        unit="events",
        derived={"case": {"type": "within", "event": "ill", "since": "day", "days": 90}},
    )
    treated, controls = (20 * cases + 10 * unfinished + 90 * (50 - cases - unfinished) for cases in (7, 13))
    more, null = 2 * unfinished, treated / (treated + controls)
    wins = [k for k in range(more + 1) if beta.cdf(null, 8 + k, 14 + more - k) > 0.975]
    assert bool(wins) == bool(unfinished)
    assert found == approx(sum(betabinom.pmf(k, more, 8, 14) for k in wins))


def three_arms(endpoint, rows, *, unit, size, rules=None, **sections):
    """Review a closed arm of 50 subjects by a predictive probability and a conditional power."""
    plan = plan_with(
        sizes=(60, 120),
        unit=unit,
        endpoint=endpoint,
        arms=[{"name": "Control", "control": True}, {"name": "Low"}, {"name": "High"}],
        subjects={"id": "id", "enrolled": "day"},
        enrolment={"target": 300},
        arm_changes={"Low": {"closed": "2024-02-01", "size": size}},
        rules={
            "low": {"type": "bayesian", "prior": {"effect": {}}, "success": 0.975, "futility_below": 0.1, **LOW},
            "futile": {
                "type": "conditions",
                "label": "Futility",
                "advice": "futility",
                "all": [LOW | {"conditional_power": {"below": 0.1}}],
            },
            **(rules or {}),
        },
        **sections,
    )
    return Reviewed(plan, subjects_of(rows), cutoff=date(2024, 12, 1))


DEATH = {"label": "Death", "type": "time-to-event", "time": "days", "status": "died", "better": "lower"}
FOLLOWED = [
    {"arm": arm, "day": "2024-01-01", "died": int(n < died), "days": 20 if n < died else 90}
    | {"on": "2024-01-20" if n < died else None}
    for arm, died in {"Control": 20, "Low": 12, "High": 8}.items()
    for n in range(50)
]


def test_a_closed_arm_that_has_passed_its_planned_events_goes_on_gaining_them():
    closed = three_arms(DEATH, FOLLOWED, unit="events", size=10).closed
    # The trial wants 80 more deaths among 260 subjects, of whom this comparison has 68.
    growth = (32 + 80 * 68 / 260) / 32
    (condition,) = closed.conditions["futile"].conditions
    assert condition.growth == approx(growth)
    wanted = norm.cdf((condition.z * growth**0.5 - norm.ppf(0.975)) / (growth - 1) ** 0.5)
    assert (closed.bayesian["low"].predictive_probability, closed.bayesian["low"].outcome) == (
        approx(wanted),
        "continue",
    )


def test_a_boundaries_rule_says_when_its_planned_information_is_out_of_reach():
    looks = {"Review 1": 30, "Review 2": 64}
    rules = {"bounds": {"type": "boundaries", "efficacy": {"method": "lan-demets-pocock"}, "looks": looks, **LOW}}
    derived = {"early": {"type": "within", "event": "on", "since": "day", "days": 60}}
    capped, open_ended = (
        three_arms(DEATH | {"status": status}, FOLLOWED, unit="events", size=32, rules=rules, derived=derived)
        for status in ("early", "died")
    )
    assert "will add 100.0% to the information. The follow-up that remains can add at most about 0.0%" in capped.text
    assert open_ended.closed.boundaries["bounds"].doubted_growth is None


def test_counts_with_no_window_look_ahead_to_the_subjects_enrolled_and_say_what_they_suppose():
    expected = {"rate_ratio": 0.5, "control_rate": 2, "dispersion": 0, "follow_up": 1}
    counts = {"label": "Falls", "type": "counts", "column": "died", "time": "days", "better": "lower"}
    review = three_arms(counts | {"expected": expected}, FOLLOWED, unit="subjects", size=30)
    # 50 subjects on each side expect 50 and 100 events.
    today = review.closed.endpoints["primary"].contrasts["Low"].comparison.statistic.information
    growth = 1 / (1 / 50 + 1 / 100) / today
    assert review.closed.conditions["futile"].conditions[0].growth == approx(growth)
    assert review.text.count(f"follow-up alone will add {growth - 1:.1%} to the information. Check that enough") == 2

"""Time-to-event endpoints, from a plan and raw rows. R calls are for R 4.2.2 with survival 3.5.3."""

from pytest import approx

from tests.support.reviews import Reviewed, bounds_rule, plan_with, subjects_of

# R's `aml` dataset.
LEUKAEMIA = {
    "arm": ["T"] * 11 + ["C"] * 12,
    "weeks": [9, 13, 13, 18, 23, 28, 31, 34, 45, 48, 161, 5, 5, 8, 8, 12, 16, 23, 27, 30, 33, 43, 45],
    "relapsed": [1, 1, 0, 1, 1, 0, 1, 1, 0, 1, 0, 1, 1, 1, 1, 1, 0, 1, 1, 1, 1, 1, 1],
}


def test_a_time_to_event_endpoint_counts_events_as_information():
    endpoint = {"label": "Relapse", "type": "time-to-event", "time": "weeks", "status": "relapsed", "better": "lower"}
    review = Reviewed(
        plan_with(sizes=(18, 36), unit="events", endpoint=endpoint, rules=bounds_rule()), subjects_of(LEUKAEMIA)
    )
    # survdiff(Surv(time, status) ~ x, aml)$chisq; exp(-coef(coxph(Surv(time, status) ~ x, aml)))
    assert (review.rule.z, review.comparison.estimate.value) == approx((3.396388699**0.5, 0.4003033777))
    assert review.bounds()[0] == approx(2.962588, abs=1e-6)

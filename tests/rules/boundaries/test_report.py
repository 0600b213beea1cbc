"""What the closed report says of a boundaries rule. test_judgement.py holds the values behind the words."""

import pytest

from app.rules.base.which_review import Occasion
from app.stats.estimable import NotEstimable
from tests.support.reviews import BINARY, OF, Reviewed, bounds_rule, counts, plan_with, rows, subjects_of

TWO_SIDED = {"sides": 2, "alpha": 0.05}


@pytest.mark.parametrize("binding", [False, True])
def test_futility_says_whether_it_binds(binding):
    plan = plan_with(rules=bounds_rule(futility=OF | {"binding": binding}))
    review = Reviewed(plan, counts((20, 50), (12, 50)))
    assert "the futility bound is crossed" in review.text
    assert ("The bound is not binding" in review.text) != binding


def test_a_final_analysis_far_short_of_its_size_says_so():
    assert (
        "well short of the planned"
        in Reviewed(plan_with(rules=bounds_rule()), counts((10, 50), (20, 50)), number=2).text
    )


def test_the_summary_speaks_of_harm_that_no_bound_watches_and_of_arms_that_do_not_fit():
    text = Reviewed(plan_with(sizes=(200, 400), rules=bounds_rule()), counts((60, 135), (15, 65))).text
    assert "Treatment is doing worse than Control" in text
    assert "do not fit the plan's allocation of 1:1" in text


@pytest.mark.parametrize("binding", [True, False])
def test_a_success_after_ignoring_binding_futility_is_not_shown_as_plain_good_news(binding):
    plan = plan_with(sizes=(60, 120), rules=bounds_rule(futility=OF | {"binding": binding}))
    first = Reviewed(plan, counts((12, 30), (10, 30)))
    final = Reviewed(plan, counts((14, 60), (32, 60)), number=2, after=first)
    assert (first.rule.outcome, final.rule.outcome) == ("futility", "efficacy")
    assert final.verdict.tone == ("notice" if binding else "good")
    assert ("no longer hold the type I error" in " ".join(final.verdict.sentences)) == binding


def last_of(plan, *arms):
    """Hold the planned reviews in turn, each on these (events, n) of treatment and control, and return the last."""
    review = None
    for number, (treatment, control) in enumerate(arms, start=1):
        review = Reviewed(plan, counts(treatment, control), number=number, after=review)
    return review


@pytest.mark.parametrize(
    ("sizes", "rule", "arms", "sentences"),
    [
        ((400, 800), {}, [((50, 200), (66, 200))], ["no bound is crossed", "(conditional power) is 77.1%"]),
        (
            (200, 290, 387),
            {},
            [((20, 102), (24, 103)), ((20, 142), (24, 143)), ((20, 220), (24, 220))],
            ["not crossed at the final analysis"],
        ),
        ((152, 230), TWO_SIDED, [((40, 76), (20, 76))], ["the harm bound is crossed, against Treatment"]),
        (
            (100, 200, 300),
            {},
            [((10, 50), (12, 50)), ((10, 49), (12, 50))],
            ["no more information (99) than the last look (100)"],
        ),
        ((100, 200), {}, [((0, 101), (0, 105))], ["the bounds cannot be judged"]),
        ((100, 200), {}, [((20, 105), (30, 105))], ["this look is the final one"]),
        (
            (100, 200),
            {},
            [((5, 50), (30, 50)), ((20, 100), (50, 100))],
            ["The efficacy bound was crossed at “Review 1”", "went on after crossing a bound"],
        ),
        ((100, 200), {}, [((20, 100), (30, 100)), ((20, 150), (60, 150))], ["spent all the alpha"]),
        (
            (60, 80),
            TWO_SIDED,
            [((30, 40), (10, 40)), ((31, 42), (10, 42))],
            ["Treatment is doing worse than Control", "The harm bound was crossed at “Review 1”."],
        ),
    ],
    ids=["going on", "not shown", "harm", "nothing new", "no events", "full", "gone on", "no alpha", "harm again"],
)
def test_the_words_for_each_course(sizes, rule, arms, sentences):
    text = last_of(plan_with(sizes=sizes, rules=bounds_rule(**rule)), *arms).text
    assert [each for each in sentences if each not in text] == []


def test_the_likelihood_ratio_ordering_shows_the_bias_adjusted_mean():
    reviews = [{"name": f"Review {n}", "subjects": n, "tests": ["harm", "safety"]} for n in (165, 248, 330)]
    rules = bounds_rule(harm={"method": "unified", "p": 1, "alpha": 0.2}, ordering="likelihood-ratio")
    assert "Bias-adjusted mean" in Reviewed(plan_with(reviews=reviews, rules=rules), counts((60, 82), (45, 83))).text


def test_the_margin_of_non_inferiority_is_named():
    plan = plan_with(endpoint=BINARY | {"better": "higher", "margin": 0.1}, rules=bounds_rule())
    assert "non-inferiority with a margin of 10 percentage points" in Reviewed(plan, counts((40, 50), (42, 52))).text


def test_an_empty_arm_is_explained():
    rules = bounds_rule() | {"safety": {"type": "fisher", "events": [{"label": "Death", "endpoint": "primary"}]}}
    text = Reviewed(plan_with(rules=rules), subjects_of([*rows((3, 10), (0, 0)), {"arm": "C", "y": None}])).text
    assert "an arm has no subject with an outcome" in text
    assert "1 test could not be made" in text


def test_a_look_for_harm_says_why_it_cannot_test_efficacy():
    plan = plan_with(rules=bounds_rule(harm=OF | {"alpha": 0.1}))
    review = Reviewed(plan, counts((20, 105), (40, 105)), occasion=Occasion.unscheduled(["harm"]))
    assert "must be the final analysis" in review.text


def test_spending_more_than_alpha_is_said():
    plan = plan_with(sizes=(40, 120), rules=bounds_rule(efficacy={"method": "haybittle-peto", "z": 2}))
    first = Reviewed(plan, counts((5, 20), (5, 20)))
    added = Reviewed(plan, counts((9, 40), (9, 40)), occasion=Occasion.unscheduled(["efficacy"]), after=first)
    text = Reviewed(plan, counts((10, 60), (29, 60)), number=2, after=added).text
    assert "have spent 0.0380 of alpha, which is more than the plan's 0.025" in text
    assert "The earlier looks left no alpha" in text


@pytest.mark.parametrize("change", [{"sizes": (100, 400)}, {"rules": bounds_rule(alpha=0.02)}])
def test_the_same_data_under_an_amended_plan_is_said_to_keep_its_bounds(change):
    data = counts((15, 50), (20, 50))
    first = Reviewed(plan_with(rules=bounds_rule()), data, occasion=Occasion.unscheduled(["efficacy"]))
    assert "its bounds stand" in Reviewed(plan_with(**{"rules": bounds_rule()} | change), data, after=first).text


def test_a_repeated_interval_that_disagrees_with_the_log_rank_test_is_explained():
    # R's survival: the log-rank z is 2.71 and the Cox model's Wald z 2.19, on either side of the bound.
    subjects = [{"arm": "C", "days": day, "died": int(day <= 8)} for day in range(1, 21)]
    subjects += [{"arm": "T", "days": day + 8, "died": int(day == 1)} for day in range(1, 21)]
    endpoint = {"label": "Death", "type": "time-to-event", "time": "days", "status": "died", "better": "lower"}
    rules = bounds_rule(efficacy={"method": "lan-demets-pocock"})
    review = Reviewed(plan_with(sizes=(9, 36), unit="events", endpoint=endpoint, rules=rules), subjects_of(subjects))
    assert review.rule.outcome == "efficacy"
    assert "The repeated interval includes 1.00, although z is past the bound" in review.text


POCOCK = {"method": "lan-demets-pocock"}


def final_after_amending(before, after):
    first = Reviewed(plan_with(sizes=(200, 400), rules=bounds_rule(**before)), counts((30, 100), (40, 100)))
    amended = plan_with(sizes=(200, 400), rules=bounds_rule(**after))
    return Reviewed(amended, counts((60, 200), (80, 200)), number=2, after=first).rule


@pytest.mark.parametrize("futility", [None, OF | {"binding": True}])
@pytest.mark.parametrize(("before", "after", "p"), [(POCOCK, OF, 0.0317593), (OF, POCOCK, 0.0182982)])
def test_the_repeated_p_replays_each_look_by_the_spending_function_of_its_day(before, after, p, futility):
    # R: the alpha at which gsDesign(k = 2, test.type = 1, sfu = before) has a last bound of z = 2.09657.
    final = final_after_amending({"efficacy": before, "futility": futility}, {"efficacy": after, "futility": futility})
    assert final.repeated.p == pytest.approx(p, abs=1e-6)
    assert (final.repeated.interval[1] < 0) == (p < 0.025)


def test_there_is_no_repeated_p_where_an_amendment_lowered_the_level_of_bounds_in_use():
    final = final_after_amending({"efficacy": POCOCK}, {"efficacy": POCOCK, "alpha": 0.02})
    assert isinstance(final.repeated.p, NotEstimable)
    assert final.repeated.interval[0] < 0 < final.repeated.interval[1]


@pytest.mark.parametrize(("events", "is_warned"), [(26, True), (36, False), (15, False)])
def test_an_adjusted_interval_that_excludes_the_null_after_a_stop_is_no_claim(events, is_warned):
    first = Reviewed(plan_with(sizes=(200, 400), rules=bounds_rule()), counts((events - 2, 100), (40, 100)))
    final = Reviewed(first.plan, counts((events, 110), (42, 110)), number=2, after=first, is_stopped=True)
    assert ("is no ground for a claim" in final.text) == is_warned

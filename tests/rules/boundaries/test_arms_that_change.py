"""Arms that join or are dropped, where they meet steps, other rules and new sizes."""

from datetime import date

import pytest
from pytest import approx

from app.analysis.boards_size import UnworkableSize, boards_size
from app.analysis.supplied import estimate_faults
from app.checking.check import check_plan
from app.rules.base.which_review import Occasion
from app.rules.resizing import resized
from tests.endpoints.supplied.cases import DIFFERENCE, given
from tests.rules.boundaries.test_several_arms import ARMS, DATED, group, rules_for
from tests.support.reviews import BINARY, Reviewed, bounds_rule, plan_with, subjects_of

DROPPED = {"Low": {"closed": "2024-02-01", "dropped": True, "size": 40}}
JOINED = {"High": {"joined": "2024-06-01", "size": 80}}
EARLY = group(Control=(20, 40), Low=(20, 40), High=(20, 40))
LATE = group("2024-06-01", Control=(36, 60), High=(20, 60))
ORDER = {"type": "testing-order", "treatment": "High", "steps": [{"endpoint": "primary"}]}
BAYESIAN = {"type": "bayesian", "endpoint": "primary", "success": [0.999, 0.975]}


def after_the_drop(rules, *, stopped=False, **sections):
    sections = {"arms": ARMS, "subjects": DATED, "rules": rules} | sections
    first = Reviewed(plan_with(sizes=(120, 300), **sections), subjects_of(EARLY))
    amended = plan_with(sizes=(120, 240), arm_changes=DROPPED, **sections)
    return Reviewed(amended, subjects_of([*EARLY, *LATE]), number=2, after=first, is_stopped=stopped)


@pytest.mark.parametrize(("stopped", "bound"), [(False, 1.962268), (True, 3.356869)])
def test_a_step_keeps_pace_to_the_end_although_the_only_rule_was_dropped(stopped, bound):
    """In R, gsDesign(k = 2, test.type = 1, timing = 0.4, sfu = sfLDOF)$upper$bound."""
    final = after_the_drop(rules_for("Low"), analyses=[ORDER], stopped=stopped)
    step = final.state.drawn_on["testing order 1, step 1"]
    assert step.looks[-1].used.efficacy_z == approx(bound, abs=1e-4)
    assert (step.rejection is None) == stopped


def test_a_step_of_an_arm_that_is_added_with_no_alpha_says_so():
    sections = {"arms": ARMS, "subjects": DATED, "rules": rules_for("Low")}
    first = Reviewed(plan_with(sizes=(120, 240), **sections), subjects_of(EARLY))
    amended = plan_with(sizes=(120, 240), analyses=[ORDER], **sections)
    final = Reviewed(amended, subjects_of([*EARLY, *LATE]), number=2, after=first)
    assert "No alpha is left for it, so it is not tested." in final.text


def test_the_first_page_names_the_bayesian_rules_that_a_drop_has_ended():
    rules = {"low": BAYESIAN | {"treatment": "Low"}, "high": BAYESIAN | {"treatment": "High", "after": "low"}}
    text = after_the_drop(rules).text
    assert "“Death (Low)” is tested no more, because its arm has been dropped." in text
    assert "“Death (High)” is tested no more, because it waits on a rule whose arm has been dropped." in text


def test_a_size_that_a_dropped_arm_was_to_choose_is_said_not_to_be_chosen():
    size = {"type": "unblinded-reestimation", "boundaries": "low", "target_power": 0.8, "maximum": 800}
    rules = rules_for("Low", "High") | {"size": size}
    plan = plan_with(sizes=(120, 240), arms=ARMS, subjects=DATED, arm_changes=DROPPED, rules=rules)
    assert "No new size is proposed" in Reviewed(plan, subjects_of(EARLY)).text
    assert not [table.title for table in check_plan(plan).tables if "“low”" in table.title]


def test_each_arms_estimate_after_imputation_is_named():
    imputation = {"type": "imputation", "endpoint": "primary", "seed": 1, "imputations": 2}
    text = after_the_drop(rules_for("Low", "High"), analyses=[imputation]).text
    assert "Death (High): allowing for both the imputation and the looks" in text


def test_no_estimate_is_due_for_a_dropped_arm():
    sections = {"arms": ARMS, "subjects": DATED, "arm_changes": DROPPED, "rules": rules_for("Low", "High")}
    plan = plan_with(sizes=(120, 240), endpoint=DIFFERENCE, **sections)
    high = given(arm="High", difference=-1, standard_error=0.3)
    for number in (1, 2):
        assert list(estimate_faults(plan, Occasion.planned(plan, number), [high])) == []
        assert len(list(estimate_faults(plan, Occasion.planned(plan, number), []))) == 1


def test_a_new_size_grows_only_the_arms_that_run_throughout():
    rules = rules_for("Low", maximum=300) | rules_for("High", looks={"Review 1": 80, "Review 2": 160})
    plan = plan_with(sizes=(200, 400), arms=ARMS, subjects=DATED, arm_changes=JOINED, rules=rules)
    larger = resized(plan, size=720, target=720).rules
    assert (larger["low"].maximum, larger["high"].looks) == (600, {"Review 1": 80, "Review 2": 160})


def test_the_chance_with_those_enrolled_awaits_only_the_comparisons_own_subjects():
    """In R, z <- sqrt(prop.test(c(13, 20), c(40, 40), correct = FALSE)$statistic), and with t <- 80 / 100,
    pnorm((z - qnorm(0.975) * sqrt(t)) / sqrt(1 - t)) is 0.35752922.
    """
    chance = {"endpoint": "primary", "predictive_success": {"below": 0.1, "with": "enrolled"}}
    leaves = [chance | {"treatment": arm} for arm in ("Low", "High")]
    rules = {"joint": {"type": "conditions", "label": "Futile", "advice": "futility", "all": leaves}}
    changes = JOINED | {"Low": {"closed": "2024-02-01", "size": 40}}
    sections = {"arms": ARMS, "subjects": DATED, "arm_changes": changes, "rules": rules}
    plan = plan_with(sizes=(160, 400), endpoint=BINARY | {"window_days": 30}, **sections)
    known = [*group(Control=(20, 40), Low=(13, 40)), *group("2024-06-01", Control=(20, 40), High=(13, 40))]
    pending = group("2024-12-01", Control=(0, 10), High=(0, 10))
    review = Reviewed(plan, subjects_of([*known, *pending]), cutoff=date(2024, 12, 2))
    closed, joined = review.closed.conditions["joint"].conditions
    assert (closed.value, joined.value) == (0, approx(0.35752922))


@pytest.mark.parametrize(
    ("sections", "size", "words"),
    [
        ({"rules": bounds_rule(treatment="Low", looks={"Review 1": 180, "Review 2": 260})}, 250, "could not be"),
        ({"rules": rules_for("Low"), "arm_changes": {"High": {"joined": "2024-06-01", "size": 150}}}, 140, "keep"),
    ],
)
def test_the_board_cannot_choose_a_size_at_which_no_review_could_be_run(sections, size, words):
    plan = plan_with(sizes=(120, 400), arms=ARMS, subjects=DATED, **sections)
    first = Reviewed(plan, subjects_of(EARLY))
    with pytest.raises(UnworkableSize, match=words):
        boards_size(plan, first.results, size)
    assert boards_size(plan, first.results, 300).size == 300

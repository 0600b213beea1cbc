"""A diagnostic trial whose course is not the planned one. Bounds are from rpact, as in test_judgement.py."""

import json

import pytest
from pytest import approx

from app.plans.amending import amendment_faults
from app.plans.loading import load_plan
from app.stats.estimable import NotEstimable
from tests.rules.co_primary.cases import EARLY, LATER, STRONG, TOO_HIGH, UNSCHEDULED
from tests.support import reviews as whole
from tests.support.diagnostic import ENDPOINT, REVIEWS, ZONE, Reviewed, right, section_with, table_of


@pytest.mark.parametrize(("more", "bound"), [([], 2.712576), (right((13, 14), (14, 21)), 2.612853)])
def test_the_overrun_replaces_the_look_that_crossed_and_not_a_later_one_for_futility(more, bound):
    section = section_with()
    second = Reviewed(section, STRONG, number=2, after=Reviewed(section, EARLY))
    data = STRONG + right((1, 2), (2, 3))
    between = Reviewed(section, data, after=second, tests=("futility",), **UNSCHEDULED)
    final = Reviewed(section, STRONG + more, number=3, after=between)
    assert (final.result.outcome, final.bounds()) == ("efficacy", approx([4.612728, bound], abs=1e-4))


def test_a_verdict_on_one_goal_is_not_carried_to_a_higher_one():
    before, after = (
        section_with(endpoint={"prevalence": 0.2}, goals={"sensitivity": goal, "specificity": 0.5})
        for goal in (0.8, 0.95)
    )
    final = Reviewed(after, right((290, 360), (380, 540)), number=3, after=Reviewed(before, STRONG, number=2))
    assert final.result.outcome == "not-shown"
    assert isinstance(final.primary.tests["sensitivity"], NotEstimable)


def test_a_crossing_at_another_threshold_is_not_recalled():
    second = Reviewed(section_with(), STRONG, number=2)
    final = Reviewed(section_with(endpoint={"threshold": 0.95}), STRONG * 2, number=3, after=second)
    # The old threshold spent pnorm(-2.712502), and the new one has the rest: qnorm(1 - 0.025 + 0.003339)
    assert final.bounds() == approx([2.020590], abs=1e-5)
    assert (final.result.outcome, final.primary.shown_at) == ("not-shown", None)


def plan_with(size=900, test="weighted", efficacy=whole.OF, **endpoint):
    section = {
        "readings": {"scores": "score"},
        "endpoints": [ENDPOINT | endpoint],
        "goals": {"sensitivity": 0.8, "specificity": 0.5},
        "efficacy": efficacy,
        "maximum": 1400,
        "promising_zone": ZONE | {"test": test},
    }
    reviews = [{"name": "Interim", "subjects": 525}, {"name": "Final", "subjects": size}]
    plan = {"title": "A marker", "subjects": {"id": "id"}, "enrolment": {"target": size}, "reviews": reviews}
    return load_plan("plan.json", json.dumps(plan | {"diagnostic": section}))


def files_of(subjects):
    rows = {"subjects": ["id"], "readings": ["id,score"], "key": ["id,truth"]}
    for i, (score, truth) in enumerate(subjects):
        for name, rest in (("subjects", ""), ("readings", f",{score}"), ("key", f",{truth}")):
            rows[name].append(f"S{i}{rest}")
    return [whole.csv(f"{name}.csv", "\n".join(lines)) for name, lines in rows.items()]


@pytest.mark.parametrize("change", [{"test": "conventional"}, {"threshold": 0.4}])
def test_a_weighted_final_test_cannot_be_amended_once_its_review_is_held(change):
    before, after = plan_with(), plan_with(**change)
    [fault] = amendment_faults([before], after, {1})
    assert "Keep its `test`" in fault
    assert [*amendment_faults([before], after, set()), *amendment_faults([before], plan_with(1300), {1})] == []


def test_a_test_that_ends_early_and_fails_is_said_to_settle_the_pair():
    # With 210 of the 180 planned, sensitivity has its last look: z = (170 - 168) / sqrt(210 * 0.16) is 0.345.
    review = whole.Reviewed(plan_with(prevalence=0.2), *files_of(right((170, 210), (220, 315))))
    assert "The test of sensitivity has all its planned information" in review.text
    assert "the primary pair can no longer be shown" in review.text


@pytest.mark.parametrize(("size", "was_accepted"), [(1300, True), (1300, False), (900, False)])
def test_an_increase_keeps_the_weighted_test_however_it_was_made(size, was_accepted):
    first = whole.Reviewed(plan_with(), *files_of(right((177, 210), (220, 315))))
    files, accepted = files_of(right((440, 520), (500, 780))), first.closed.proposals if was_accepted else ()
    final = whole.Reviewed(plan_with(size), *files, number=2, after=first, adaptations=accepted)
    stages = (525 / 900) ** 0.5 * 9 / (210 * 0.16) ** 0.5 + (375 / 900) ** 0.5 * 15 / (310 * 0.16) ** 0.5
    assert final.closed.diagnostic.pairs[0].tests["sensitivity"].now.z == approx(stages)


def test_a_final_analysis_of_the_same_subjects_is_no_second_chance_at_an_amended_threshold():
    second = Reviewed(section_with(), TOO_HIGH + LATER, number=2)
    final = Reviewed(section_with(endpoint={"threshold": 0.4}), TOO_HIGH + LATER, number=3, after=second)
    assert (second.result.outcome, final.result.outcome) == ("continue", "not-shown")
    assert final.ledger.state.reviews[-1].looks == ()


@pytest.mark.parametrize("test", ["weighted", "conventional"])
def test_a_stop_in_the_place_of_a_proposed_increase_spends_only_the_alpha_that_is_due(test):
    plan = plan_with(test=test)
    first = whole.Reviewed(plan, *files_of(right((177, 210), (220, 315))))
    final = whole.Reviewed(plan, *files_of(right((206, 240), (250, 360))), number=2, after=first, is_stopped=True)
    # rpact: getDesignGroupSequential(typeOfDesign = "asOF", informationRates = c(525, 600, 900) / 900)
    assert first.closed.proposals
    assert final.closed.diagnostic.pairs[0].tests["sensitivity"].now.used.efficacy_z == approx(2.570429, abs=1e-4)
    assert final.closed.diagnostic.outcome == "not-shown"


@pytest.mark.parametrize(("limits", "error"), [([0.02, 0.5], 0.027669), ([0.5, 0.9], None)])
def test_a_conventional_zone_that_raises_the_error_brings_a_caution(limits, error):
    """The error is from R: gsDesign's bounds, and a sum over the interim z in steps of 0.0002."""
    section = section_with(promising_zone={"zone": limits, "target_power": 0.9}, maximum=1800)
    reviews = REVIEWS[1:]
    interim = Reviewed(section, right((175, 210), (220, 315)), reviews=reviews)
    final = Reviewed(section, STRONG * 4, number=2, after=interim, reviews=reviews)
    assert interim.ledger.state.drawn_on["A"].looks[0].zone_error == (error and approx(error, abs=5e-6))
    assert [("does not keep the type I error" in each.text) for each in (interim, final)] == [bool(error)] * 2


def test_spending_that_is_amended_after_a_stop_brings_a_caution():
    plan, amended = plan_with(), plan_with(efficacy={"method": "kim-demets", "rho": 0.1})
    first = whole.Reviewed(plan, *files_of(right((177, 210), (220, 315))))
    files = files_of(right((210, 240), (250, 360)))
    finals = [whole.Reviewed(each, *files, number=2, after=first, is_stopped=True) for each in (plan, amended)]
    assert [final.closed.diagnostic.outcome for final in finals] == ["efficacy"] * 2
    assert ["An amendment since the stop" in " ".join(final.verdict.sentences) for final in finals] == [False, True]


def test_a_pair_that_a_further_look_shows_is_not_said_to_have_the_verdict_of_the_stop():
    first = whole.Reviewed(plan_with(), *files_of(right((195, 210), (175, 315))))
    final = whole.Reviewed(
        plan_with(), *files_of(right((195, 210), (220, 360))), number=2, after=first, is_stopped=True
    )
    assert final.closed.diagnostic.outcome == "efficacy"
    assert "The verdict is that of" not in " ".join(final.verdict.sentences)


@pytest.mark.parametrize(
    ("test", "pairs", "found", "warns"),
    [
        ("conventional", "AB", 450, True),
        ("conventional", "BA", 450, True),
        ("conventional", "AB", 416, False),
        ("weighted", "AB", 450, False),
    ],
)
def test_a_conventional_test_of_a_pair_that_did_not_choose_the_size_is_no_plain_success(test, pairs, found, warns):
    """By mvtnorm, the planned bounds have an error of 0.026 if another pair raises the size by three quarters."""
    before, after = (section_with(pairs=each, promising_zone=ZONE | {"test": test}) for each in ("AB", pairs))
    promising = right((177, 210), (220, 315))
    second = Reviewed(before, table_of(A=promising, B=promising), number=2)
    table = table_of(A=right((450, 520), (500, 780)), B=right((found, 520), (500, 780)))
    final = Reviewed(after, table, number=3, after=second)
    assert ("The size was chosen from the result for “A”" in final.text) == warns
    assert final.verdicts[0].tone == ("notice" if warns else "good")


def test_a_conventional_increase_that_ends_short_of_the_first_size_is_no_plain_success():
    section = section_with(promising_zone=ZONE)
    second = Reviewed(section, right((177, 210), (220, 315)), number=2)
    final = Reviewed(section, right((205, 240), (250, 360)), number=3, after=second)
    assert (final.result.basis, final.result.outcome, final.verdicts[0].tone) == ("increased", "efficacy", "notice")
    assert "had no part in ending the trial" in final.text


def test_a_threshold_that_is_amended_after_a_restart_is_not_put_down_to_the_restart():
    rule = {"threshold_change": {"tests_efficacy": True}}
    section, amended = section_with(**rule), section_with(endpoint={"threshold": 0.3}, **rule)
    second = Reviewed(section, TOO_HIGH + LATER, number=2, after=Reviewed(section, TOO_HIGH))
    final = Reviewed(amended, TOO_HIGH + LATER * 2, number=3, after=second)
    assert "The restart changed this hypothesis" in second.text
    assert "An amendment added or changed this hypothesis" in final.text

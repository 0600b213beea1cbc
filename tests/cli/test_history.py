"""`interlock analyze` over a chain of reviews."""

import pytest
from pytest import approx

from tests.support.scored_trial import PLAN, RESIZING, THREE_REVIEWS, Files, cut, efficacy_bounds, primary, scores

Y = scores({200: 3.2, 220: 3.0, 300: 2.0, 500: 1.0})
DOUBLED = PLAN.replace("endpoint: score,", "endpoint: score, alpha: 0.05,")


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path)


def adopted_targets(results):
    return [event["terms"]["target"] for event in results["ledger"] if event["type"] == "plan-adopted"]


def test_each_step_of_an_amendment_is_checked(files, capsys):
    files.analyze(PLAN, cut(200, y=Y))
    earlier = files.plan(DOUBLED)
    assert files.analyze(DOUBLED, cut(400, y=Y)) is None
    assert "alpha of at most 0.025" in capsys.readouterr().err
    assert files.analyze(PLAN, cut(400, y=Y), "--earlier-plan", earlier) is None
    assert f"{earlier} cannot follow" in capsys.readouterr().err
    renamed = files.analyze(PLAN.replace("  primary:", "  main:"), cut(400, y=Y))
    # rpact: getDesignGroupSequential(typeOfDesign = "asOF", informationRates = c(0.5, 1))
    assert efficacy_bounds(renamed, "main") == approx([2.9626, 1.9686], abs=1e-4)


def test_earlier_plans_may_be_given_again_at_every_review(files):
    texts = [THREE_REVIEWS.replace("target: 400", f"target: {each}") for each in (400, 410, 420, 430)]
    flags = [word for text in texts for word in ("--earlier-plan", files.plan(text))]
    files.analyze(texts[1], cut(200, y=Y), *flags[:2])
    files.analyze(texts[1], cut(300, y=Y), *flags[:2])
    assert adopted_targets(files.analyze(texts[3], cut(400, y=Y), *flags[:6])) == [400, 410, 420, 430]


def test_a_proposal_can_be_accepted_until_the_next_planned_review(files, capsys):
    [proposal] = files.analyze(RESIZING, cut(200, y=Y))["closed"]["proposals"]
    extra = files.analyze(RESIZING, cut(220, y=Y), "--unscheduled", "safety,futility", "--unscheduled", "efficacy")
    assert extra["open"]["occasion"]["tests"] == ["efficacy", "futility", "safety"]
    assert (extra["open"]["occasion"]["number"], primary(extra)["maximum"]) == (None, 400)
    for size in (300, 310):
        again = files.analyze(RESIZING, cut(size, y=Y), "--unscheduled", "safety", "--accepted")
    assert again["open"]["adaptations"] == [proposal]
    assert primary(files.analyze(RESIZING, cut(500, y=Y)))["maximum"] == proposal["size"] == 500
    printed = capsys.readouterr().out
    assert not [
        word for word in ("cross", "shown", "alpha", "500", "2.9") if word in printed.replace(str(files.folder), "")
    ]


def test_an_amendment_overrules_a_proposal_that_is_accepted_after_it(files):
    larger = RESIZING.replace("target: 400", "target: 450")
    files.analyze(RESIZING, cut(200, y=Y))
    files.analyze(larger, cut(220, y=Y), "--unscheduled", "safety")
    assert primary(files.analyze(larger, cut(450, y=Y), "--accepted"))["maximum"] == 400


@pytest.mark.parametrize(("flags", "name"), [((), "Final"), (("--went-on",), "Second"), (("--review", 2), "Second")])
def test_a_stop_is_carried_to_the_next_review(files, flags, name):
    files.analyze(THREE_REVIEWS, cut(200, y=Y))
    files.analyze(THREE_REVIEWS, cut(210, y=Y), "--unscheduled", "safety", "--stopped")
    assert files.analyze(THREE_REVIEWS, cut(300, y=Y), *flags)["open"]["occasion"]["name"] == name


def test_each_refusal_has_a_remedy(files, capsys):
    def refusal(size, *flags, plan=PLAN):
        assert files.analyze(plan, cut(size, y=Y), *flags) is None
        return capsys.readouterr().err

    assert "need --previous" in refusal(220, "--stopped")
    files.analyze(PLAN, cut(200, y=Y), "--unscheduled", "efficacy")
    assert "taken to be the trial's first review" in capsys.readouterr().out
    assert len(efficacy_bounds(files.analyze(PLAN, cut(200, y=Y)))) == 1
    assert "Give only one of" in refusal(220, "--unscheduled", "safety", "--review", 2)
    assert "Give a later one" in refusal(200, "--unscheduled", "safety")
    assert "The next is review 2" in refusal(220, "--review", 1)
    assert "add --stopped" in refusal(220)
    assert "Leave it out" in refusal(400, "--accepted")
    assert "another trial" in refusal(400, plan=PLAN.replace("A synthetic", "Another"))
    files.analyze(PLAN, cut(400, y=Y))
    assert "The final analysis has been released" in refusal(500)
    with pytest.raises(SystemExit):
        files.analyze(PLAN, cut(500, y=Y), "--unscheduled", "sample-size")
    assert "must be efficacy, futility, harm or safety" in capsys.readouterr().err

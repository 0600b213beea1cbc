"""Under a mask, nothing may tell which letter is which arm."""

import re
from base64 import b64decode

import pytest

from app.analysis.provenance import FileRecord
from app.document.figures.colours import arm_colours
from app.intake.arrangement import Upload
from app.plans.loading import load_plan
from app.reports.closed_report import closed_report
from app.reports.html import standalone_html
from app.rules.base.which_review import Occasion
from app.synthetic.examples import load_example
from app.synthetic.simulation import simulate
from app.tables.findings import Finding
from tests.support.reviews import BINARY, Reviewed, bounds_rule, plan_with, rows, subjects_of

EXAMPLE = load_example("survival-promising-zone")
FIRST = "reviews:\n  - {name: Safety review, events: 30, tests: safety, masked: true}\n"
PLAN = load_plan("plan.yaml", EXAMPLE.plan_text.replace("\nreviews:\n", f"\n{FIRST}"))
DATA = simulate(EXAMPLE, subjects=80, seed=4)


def masked(key=DATA.key, **options):
    return Reviewed(PLAN, *DATA.blinded, key, cutoff=DATA.cutoff, **options)


@pytest.fixture(scope="module")
def review():
    return masked()


def test_the_report_is_the_same_when_the_arms_are_exchanged_with_the_masks_meaning(review):
    content = (
        DATA.key.content.replace(b"Standard", b"X").replace(b"Combination", b"Standard").replace(b"X", b"Combination")
    )
    other = masked(Upload("key.csv", content), control_is_a=False)
    assert (review.results.mask, other.results) == ("masked", review.results)
    reports = []
    for each, key in ((review, DATA.key.content), (other, content)):
        provenance = each.results.provenance.model_copy(update={"files": [FileRecord.of("key.csv", key)]})
        reports.append(closed_report(PLAN, each.results.model_copy(update={"provenance": provenance})))
    assert reports[0] == reports[1]


def test_it_has_no_arms_name_colour_dose_or_efficacy_and_says_what_it_withholds(review):
    finding = Finding(blocking=False, prominent=True, problem="S00001 was given Combination.", remedy="")
    page = standalone_html(closed_report(PLAN, review.results.model_copy(update={"findings": [finding]})))
    page += "".join(b64decode(svg).decode() for svg in re.findall(r'base64,(.*?)"', page))
    for clue in (
        *arm_colours(PLAN.arms),
        *arm_colours(PLAN.arms).values(),
        "Total dose",
        "Procedure not followed",
        "Kaplan-Meier curves",
    ):
        assert clue not in page
    assert "Withheld until the mask is lifted: doses; deviations" in page
    assert "Subject S0" in page


def test_after_a_review_that_named_the_arms_no_subject_is_listed(review):
    named = masked(occasion=Occasion.unscheduled(["efficacy"]))
    weak = masked(after=named)
    assert (named.results.mask, weak.results.mask) == ("none", "weak")
    assert not re.search(
        r"S0\d{4}", weak.results.welfare.model_dump_json() + weak.text.partition("Data checks Table")[0]
    )
    assert "listings and profiles of subjects" in weak.text


BAYESIAN = {"type": "bayesian", "endpoint": "primary", "success": 0.98}
HOPEFUL = {"primary": BAYESIAN | {"prior": {"log_odds_ratio": {"mean": -0.7, "sd": 0.2}}}}


def of_deaths(treatment=(5, 25), control=(10, 25), *, is_masked=True, rules=None, method=None, **endpoint):
    """A review of safety that shows the primary endpoint, at which the true control is A."""
    deaths = {"type": "fisher", "alpha": 1e-6, "events": [{"label": "Died", "endpoint": "primary"}]}
    by_sex = {"type": "subgroups", "endpoint": "primary", "by": "sex", "section": "safety", "at": "every"}
    plan = plan_with(
        endpoint=BINARY | endpoint,
        rules=(rules or bounds_rule()) | {"safety": deaths},
        baseline=[{"column": "sex", "label": "Sex", "type": "category"}],
        analyses=[by_sex | {"method": method}],
        reviews=[
            {"name": "Safety review", "subjects": 100, "tests": "safety", "masked": is_masked},
            {"name": "Final analysis", "subjects": 200},
        ],
    )
    return Reviewed(plan, subjects_of(rows(treatment, control, sex="F") + rows(treatment, control, sex="M")))


@pytest.mark.parametrize("margin", ["margin", "superiority_margin"])
def test_no_letter_is_tested_against_a_margin_that_was_meant_for_the_treatment(margin):
    review, named = of_deaths(**{margin: 0.1}), of_deaths(is_masked=False, **{margin: 0.1})
    assert "z tests for" in named.text
    assert "z tests for" not in review.text
    assert (review.results.supporting.withheld, named.results.supporting.withheld) == ([0], [])
    assert "comparisons against a margin" in review.text
    # R: fisher.test(matrix(c(20, 30, 10, 40), 2)) gives 0.0486.
    assert re.search(r"Died 20/50 \(40.0%\) 10/50 \(20.0%\) [^A-Z]* 0.0486", review.text)


def test_no_letter_gets_a_prior_that_was_meant_for_the_treatment():
    assert of_deaths(rules=HOPEFUL).results.supporting.withheld == [0]
    assert of_deaths(rules=HOPEFUL, method="planned").results.supporting.withheld == []


def test_no_reason_calls_a_letter_the_control():
    text = of_deaths((0, 25), (3, 25), measure="ratio").text
    assert "Not estimable: there are no events on Arm B" in text
    assert "control arm" not in text


def test_no_chance_of_benefit_is_given_for_a_letter():
    masked, named = (of_deaths(method="bayesian", is_masked=each).text for each in (True, False))
    assert ("Chance that Arm A is better" in masked, "Chance of benefit" in masked) == (True, False)
    assert "Chance of benefit" in named

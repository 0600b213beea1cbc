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
from tests.support.reviews import Reviewed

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

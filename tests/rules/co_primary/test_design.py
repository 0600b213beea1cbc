import pytest

from app.language.reviews import PlannedReview
from app.plans.feasibility import infeasibilities
from app.rules.co_primary.design.words import design_blocks
from tests.support.diagnostic import REVIEWS, ZONE, plan_of, section_with


@pytest.mark.parametrize(
    ("fields", "path"),
    [
        ({"endpoint": {"score": "scor"}}, "diagnostic.endpoints.1.score"),
        ({"endpoint": {"reference": "Score"}}, "diagnostic.endpoints.1.reference"),
        ({"endpoint": {"series": None}}, "diagnostic.endpoints.1.series"),
        ({"pairs": "AA"}, "diagnostic.endpoints.2.name"),
        ({"early_stop_needs": 2}, "diagnostic.early_stop_needs"),
        ({"promising_zone": ZONE, "maximum": 940}, "diagnostic.maximum"),
        ({"efficacy": {"method": "kim-demets"}}, "diagnostic.efficacy.rho"),
        ({"efficacy": {"method": "haybittle-peto", "z": 1}}, "diagnostic.efficacy.z"),
    ],
)
def test_a_problem_names_its_field(fields, path):
    assert [str(problem).split(":")[0] for problem in infeasibilities(plan_of(section_with(**fields)))] == [path]


def test_rules_need_their_reviews():
    section = section_with(auc_futility_below=0.75, threshold_change={}, promising_zone=ZONE)
    reviews = [PlannedReview(name="Safety", subjects=200, tests="safety"), REVIEWS[-1]]
    assert infeasibilities(plan_of(section)) == []
    fields = {problem.path[1] for problem in infeasibilities(plan_of(section, reviews))}
    assert fields == {"auc_futility_below", "threshold_change", "promising_zone"}


def test_the_page_of_a_plan_shows_its_bounds():
    # rpact 3.3.4: getDesignGroupSequential(typeOfDesign = "asOF", informationRates = c(200, 525, 900) / 900)
    _, bounds, _ = design_blocks(section_with().tests, REVIEWS, [])
    assert [row.cells[3] for row in bounds.rows] == ["4.613", "2.713", "1.978"]

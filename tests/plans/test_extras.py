"""What an extra analysis may add to a plan, and what it may not."""

import pytest

from app.language.problems import InvalidPlan
from app.plans.extras import Extra, extended
from app.synthetic.examples import load_example

PLAN = load_example("binary-superiority").plan
TABLE = "analyses:\n  - {type: description, title: Ages, columns: [age]}\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("- {type: description}", "line 1: Write `analyses:`"),
        (TABLE + "open: [pooled-outcomes]", "line 3, open: An extra analysis may have only"),
        (TABLE + "endpoints: {}", "needs an amendment"),
        (TABLE + "populations: {Safety: {label: All}}", "line 3, populations.Safety: The plan already defines"),
        (TABLE + "populations: []", "should be a section"),
        (TABLE + "  - {type: testing-order, steps: [{endpoint: death}]}", "line 3, analyses.2.type: A testing order"),
        (TABLE + "  - {type: over-visits, shown_masked: true}", "Only the plan can show more under a mask"),
        (TABLE + "derived: {Died: {type: bands, column: age, cuts: [65]}}", "The plan reads a column of this name"),
        (TABLE + "supporting_endpoints: {death: {type: adverse-event, label: Any}}", "`endpoints` has this name"),
        (TABLE.replace("[age]", "[{column: arm, type: category}]"), "`arm` holds the key"),
        (TABLE + "  - {type: comparison, endpoint: deaht}", "line 3, analyses.2.endpoint: There is no endpoint"),
        (TABLE.replace("columns", "colums"), "line 2, analyses.1.colums: .* Did you mean `columns`"),
    ],
)
def test_a_refusal_names_its_line_in_the_extra(text, message):
    with pytest.raises(InvalidPlan, match=message):
        extended(PLAN, Extra(name="extra.yaml", text=text))


def test_a_population_may_rest_on_an_outcome_and_the_hypotheses_stay_the_same():
    text = """
    # A is the drug.
    derived: {dead: {type: bands, column: died, cuts: [1], labels: [alive, dead]}}
    populations: {survivors: {label: Survivors, where: {column: dead, is: alive}}}
    analyses: [{type: description, title: Ages, columns: [age], population: survivors}]
    """
    added = extended(PLAN, Extra(name="extra.yaml", text=text))
    assert (added.plan.endpoints, added.plan.rules) == (PLAN.endpoints, PLAN.rules)
    assert added.analyses[0].at == ("every",)
    assert "drug" not in added.definition

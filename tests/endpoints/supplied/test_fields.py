"""What a plan, and an entry of figures, may state."""

import pytest

from app.analysis.supplied import UnreadableEstimates, read_estimates
from app.language.problems import InvalidPlan
from tests.endpoints.supplied.cases import DIFFERENCE, RATIO, entry, given, plan_of, reviewed
from tests.support.reviews import bounds_rule


@pytest.mark.parametrize(
    ("endpoint", "sections", "words"),
    [
        (DIFFERENCE | {"strata": "site"}, {}, "statistician's own model"),
        (RATIO | {"expected": RATIO["expected"] | {"effect": -0.5}}, {}, "not its logarithm"),
        (RATIO | {"margin": 0.8}, {}, "must be above 1"),
        (DIFFERENCE | {"better": "higher"}, {}, "no benefit"),
        (DIFFERENCE, {"supporting_endpoints": {"other": RATIO}}, "List it in `endpoints`"),
        (
            DIFFERENCE,
            {"analyses": [{"type": "subgroups", "endpoint": "primary", "by": "sex"}]},
            "each subject's outcome",
        ),
        (
            DIFFERENCE,
            {"rules": bounds_rule() | {"size": {"type": "blinded-reestimation", "endpoint": "primary"}}},
            "no pooled outcome",
        ),
    ],
)
def test_a_plan_is_refused_with_the_reason(endpoint, sections, words):
    with pytest.raises(InvalidPlan, match=words):
        plan_of(endpoint, **sections)


@pytest.mark.parametrize(
    "figures",
    [
        {"ratio": 0.8123, "standard_error": 0.1},
        {"difference": 0.8123},
        {"difference": 0.8123, "standard_error": 0},
        {"difference": "nan", "standard_error": 0.8123},
        {"difference": "0,8123", "standard_error": 1},
        {"difference": True, "standard_error": 0.8123},
        {"ratio": -0.8123, "standard_error_of_log": 1},
        {"difference": 0.8123, "standard_error": 1, "subjects": None},
        {"difference": 0.8123, "standard_error": 1, "model": "a\x00b"},
        {"difference": 0.8123, "standard_error": 1, "not_estimable": "It failed"},
    ],
)
def test_faulty_figures_are_refused_and_never_repeated(figures):
    with pytest.raises(UnreadableEstimates) as refusal:
        read_estimates([entry(**figures)])
    assert "8123" not in str(refusal.value)


def test_the_hypothesis_is_known_by_its_estimand_and_scale():
    def hypothesis(endpoint):
        figures = (
            {"ratio": 1, "standard_error_of_log": 0.2} if endpoint is RATIO else {"difference": 0, "standard_error": 1}
        )
        return reviewed(given(**figures), plan=plan_of(endpoint)).state.drawn_on["primary"].test.hypothesis

    assert hypothesis(DIFFERENCE) == hypothesis(DIFFERENCE | {"label": "Other words", "effect": "Gap"})
    assert len({hypothesis(each) for each in (DIFFERENCE, RATIO, DIFFERENCE | {"estimand": "Another model"})}) == 3

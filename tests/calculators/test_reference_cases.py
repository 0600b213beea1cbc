"""Every reference case, as `interlock validate` runs it. Each case names its source and tolerance."""

from dataclasses import replace
from math import nan

import pytest

from app.calculators.reference import Outcome, paired, reference_cases, run_case
from app.calculators.registry import CALCULATORS

CASES = reference_cases()


@pytest.mark.parametrize("case", CASES, ids=[case.id for case in CASES])
def test_reference_case(case):
    outcome = run_case(case)
    assert outcome.values
    assert outcome.failures == []


def test_every_calculator_has_reference_cases():
    assert {case.calc for case in CASES} == set(CALCULATORS)


@pytest.mark.parametrize(
    "found", [{"a": [1.0011, None]}, {"a": [nan, None]}, {"a": [None, None]}, {"a": [1, 0]}, {"a": [1]}, {}, None]
)
def test_whatever_is_not_the_expected_answer_fails(found):
    outcome = Outcome(name="", values=list(paired({"a": [1, None]}, found)), tolerance=0.001, source="")
    assert len(outcome.failures) == 1


def test_a_refusal_fails_its_case():
    assert [value.name for value in run_case(replace(CASES[0], input={})).failures] == ["error"]

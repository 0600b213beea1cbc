"""Every reference case, through the same door as `interlock calc`. Each case names its source and tolerance."""

import json
from pathlib import Path

import pytest

from app.calculators.registry import CALCULATORS, answer_line

CASES = [json.loads(line) for line in Path(__file__).with_name("calculators.jsonl").read_text().splitlines()]


def assert_matches(got, expected, tolerance, path):
    if isinstance(expected, dict):
        for name, value in expected.items():
            assert_matches(got[name], value, tolerance, f"{path}.{name}")
    elif isinstance(expected, list):
        assert isinstance(got, list), path
        for index, (item, value) in enumerate(zip(got, expected, strict=True)):
            assert_matches(item, value, tolerance, f"{path}[{index}]")
    elif isinstance(expected, int | float):
        assert got == pytest.approx(expected, abs=tolerance, rel=0), path
    else:
        assert got == expected, path


@pytest.mark.parametrize("case", CASES, ids=[case["id"] for case in CASES])
def test_reference_case(case):
    answer = json.loads(answer_line(json.dumps({"calc": case["calc"], "input": case["input"]})))
    assert "error" not in answer, answer["error"]
    assert_matches(answer, case["expect"], case["tolerance"], case["calc"])


def test_every_calculator_has_reference_cases():
    assert {case["calc"] for case in CASES} == set(CALCULATORS)

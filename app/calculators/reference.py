"""The cases with known answers, each from a source outside Interlock, and their comparison with this copy."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.resources import files
from math import inf
from typing import Any

from app.calculators.registry import answer_line

ABSENT = "(absent)"


@dataclass(frozen=True, kw_only=True)
class Case:
    id: str
    calc: str
    input: dict[str, Any]
    expect: dict[str, Any]
    tolerance: float
    source: str


@dataclass(frozen=True)
class Value:
    name: str
    expected: object
    found: object

    @property
    def gap(self) -> float:
        """Anything but a number must be the same. A NaN is infinitely far from everything."""
        if isinstance(self.expected, int | float) and isinstance(self.found, int | float):
            gap = abs(self.expected - self.found)
            return gap if gap < inf else inf
        return 0.0 if self.expected == self.found else inf


@dataclass(frozen=True, kw_only=True)
class Outcome:
    name: str
    values: list[Value]
    tolerance: float
    source: str

    @property
    def failures(self) -> list[Value]:
        return [value for value in self.values if value.gap > self.tolerance]


def reference_cases() -> list[Case]:
    lines = (files(__package__) / "reference_cases.jsonl").read_text(encoding="utf-8").splitlines()
    return [Case(**json.loads(line)) for line in lines]


def run_case(case: Case) -> Outcome:
    """Through the same door as `interlock calc`. A crash fails its case, so that the others still run."""
    try:
        answer = json.loads(answer_line(json.dumps({"calc": case.calc, "input": case.input})))
    except Exception as error:
        answer = {"error": repr(error)}
    values = [Value("error", None, answer["error"])] if "error" in answer else list(paired(case.expect, answer))
    return Outcome(name=case.id, values=values, tolerance=case.tolerance, source=case.source)


def paired(expected: object, found: object, name: str = "") -> Iterator[Value]:
    """Each value that is expected, beside the one at the same place in what was found."""
    if isinstance(expected, dict) and isinstance(found, dict):
        for key, value in expected.items():
            yield from paired(value, found.get(key, ABSENT), f"{name}.{key}".removeprefix("."))
    elif isinstance(expected, list) and isinstance(found, list) and len(expected) == len(found):
        for index, (value, item) in enumerate(zip(expected, found, strict=True)):
            yield from paired(value, item, f"{name}[{index}]")
    else:
        yield Value(name, expected, found)

"""An example is a folder with a plan, and a scenario that says how to make up its data."""

from dataclasses import dataclass
from typing import Literal

from app import resources
from app.plans.document import parse
from app.plans.loading import load_plan
from app.plans.plan import Plan
from app.plans.section import Section


class Choices(Section):
    choices: dict[str, float]
    """Each value, with its relative frequency."""


class Measurement(Section):
    mean: float
    sd: float
    least: float
    most: float
    decimals: int = 0
    missing: float = 0


class Rates(Section):
    rates: dict[str, float]
    """By arm."""


class Outcome(Rates):
    missing: float = 0


class AdverseEvent(Rates):
    term: str
    organ_class: str
    serious: float


class DemoSnapshot(Section):
    subjects: int
    stage: Literal["uploaded", "released", "signed"]


class Scenario(Section):
    code: str
    seed: int
    subjects: int
    columns: dict[str, Choices | Measurement]
    outcomes: dict[str, Outcome]
    adverse_events: tuple[AdverseEvent, ...]
    demo: tuple[DemoSnapshot, ...]


@dataclass(frozen=True)
class Example:
    plan_text: str
    plan: Plan
    scenario: Scenario


def example_names() -> list[str]:
    return sorted(path.parent.name for path in resources.folder("examples").glob("*/plan.yaml"))


def load_example(name: str) -> Example:
    folder = resources.folder("examples") / name
    plan_text, scenario_text = ((folder / file).read_text(encoding="utf-8") for file in ("plan.yaml", "scenario.yaml"))
    return Example(plan_text, load_plan("plan.yaml", plan_text), Scenario.model_validate(parse(scenario_text).values))

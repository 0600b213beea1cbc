"""An example is a folder with a plan, and a scenario that says how to make up its data."""

from dataclasses import dataclass
from typing import Literal

from app import resources
from app.language.section import Section
from app.plans.document import parse
from app.plans.loading import load_plan
from app.plans.plan import Plan
from app.synthetic.conduct import ConductTruth
from app.synthetic.diagnostic import DiagnosticTruth
from app.synthetic.records import Record, Rows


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


class BinaryOutcome(Rates):
    missing: float = 0
    follows: str | None = None
    """An endpoint whose luck this one shares, so that an event in the rarer is an event in the commoner."""


class Survival(Section):
    median_days: dict[str, float]
    """By arm."""
    ended_by: str | None = None
    """Another time to event that ends this one too, as death does progression. The medians leave it out."""


class AdverseEvent(Rates):
    term: str
    organ_class: str
    serious: float
    fatal: float = 0
    """Among the serious events of subjects who die."""


class Step(Section):
    """A snapshot, and how far the demo takes its review."""

    subjects: int
    events: int | None = None
    stage: Literal["uploaded", "released", "signed", "accepted"] = "uploaded"
    advice: Literal["continue", "modify", "pause", "stop"] = "continue"


class Scenario(Section):
    code: str
    seed: int
    subjects: int
    columns: dict[str, Choices | Measurement]
    outcomes: dict[str, BinaryOutcome | Survival] = {}
    diagnostic: DiagnosticTruth | None = None
    wrongly_treated: float = 0
    adverse_events: tuple[AdverseEvent, ...]
    conduct: ConductTruth
    records: dict[str, Record] = {}
    """Further columns of the subject table, which may depend on the arm or on an outcome."""
    tables: dict[str, Rows] = {}
    demo: tuple[Step, ...]
    later: tuple[Step, ...] = ()
    """The snapshots of the remaining reviews."""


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

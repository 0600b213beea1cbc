"""A spending function or a shape, as any rule with group-sequential bounds states it."""

from typing import Annotated

from pydantic import Field

from app.calculators.sequential import Method, RuleInput
from app.language.section import Section
from app.stats.sequential import rules


class Bound(Section):
    """A spending function or a shape, with the one parameter that it takes."""

    method: Method
    rho: float | None = None
    gamma: float | None = None
    cumulative: Annotated[list[float], Field(max_length=20)] | None = None
    p: float | None = None
    z: float | None = None

    @property
    def is_spending(self) -> bool:
        return self.method not in ("unified", "haybittle-peto")

    def for_engine(self, field: str, fractions: list[float]) -> rules.Rule:
        # Through the calculator's input, so that a plan and `interlock calc` cannot mean different things by a name.
        return RuleInput(**self.model_dump(include=set(Bound.model_fields))).rule(field, fractions)


class FutilityBound(Bound):
    binding: bool = False


class HarmBound(Bound):
    alpha: float = Field(gt=0, lt=0.5)
    """The one-sided chance of crossing this bound when the arms do not differ."""


def bound_in_words(bound: Bound) -> str:
    return {
        "lan-demets-obrien-fleming": "Lan-DeMets spending of the O'Brien-Fleming type",
        "lan-demets-pocock": "Lan-DeMets spending of the Pocock type",
        "kim-demets": f"Kim-DeMets spending with rho {bound.rho or 0:g}",
        "hwang-shih-decani": f"Hwang-Shih-DeCani spending with gamma {bound.gamma or 0:g}",
        "user": "the spending that the plan lists",
        "unified": f"a unified-family shape with P = {bound.p or 0:g}",
        "haybittle-peto": "the Haybittle-Peto rule",
    }[bound.method]


def bound_fields(*names: str) -> frozenset[str]:
    """List the fields of these bounds, for a kind's allow-list."""
    return frozenset(f"{name}.{each}" for name in names for each in ("method", "rho", "gamma", "cumulative", "p", "z"))

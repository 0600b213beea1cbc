"""Showing the arms as A and B. The key is relabelled before the analysis, so no result ever holds the meaning."""

from dataclasses import replace
from typing import Literal

from app.intake.key import Key
from app.language.tables import A, Arm, B
from app.plans.plan import Plan

Mask = Literal["none", "masked", "weak", "released", "impossible", "lifted"]
"""`weak` is masked, but after a review that named the arms. `released` is by a significant safety test, and
`lifted` by the chair."""


def masked_plan(plan: Plan) -> Plan:
    """B takes the control's place in every comparison, whichever arm it is."""
    return plan.model_copy(update={"arms": (Arm(name=A), Arm(name=B, control=True))})


def meaning(plan: Plan, *, control_is_a: bool) -> dict[str, str]:
    """The letter of each arm."""
    names = (plan.control.name, plan.treatments[0].name)
    return dict(zip(names if control_is_a else names[::-1], (A, B), strict=True))


def masked_key(plan: Plan, key: Key, *, control_is_a: bool) -> Key:
    return replace(key, table=key.table.replace(meaning(plan, control_is_a=control_is_a)), as_csv=b"")

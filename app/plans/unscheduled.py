"""What an unscheduled review may test."""

from collections.abc import Sequence

from app.language.reviews import Test
from app.plans.plan import Plan
from app.rules.open import tests_fault


def unscheduled_fault(plan: Plan, tests: Sequence[Test]) -> str | None:
    """Return the reason to refuse these tests, with its remedy. Only a planned review can change the size."""
    if not set(tests) - {"sample-size"}:
        return "Choose what the unscheduled review tests."
    return tests_fault(plan, tests)

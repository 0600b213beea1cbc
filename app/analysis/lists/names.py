"""The roster's sheets, as a report selects from them."""

from app.analysis.lists.roster import SUBJECTS
from app.document.selections import Offer, Selection
from app.plans.analyses import AnyAnalysis
from app.plans.analyses.describing import OfRows
from app.plans.plan import Plan

ENROLLED = Selection("enrolled")
AT_RISK = Selection("at risk")
FOLLOWED = Selection("followed")
VITAL_STATUS = Selection("vital status")
"""The subjects of whom it is known whether they have died."""
DEATHS = Selection("deaths")
EVENTS = Selection("events")
DEVIATIONS = Selection("deviations")
RESULTS = Selection("laboratory")
SHIFTS = Selection("shifts")
LIVER = Selection("liver")


def profile_of(subject: str) -> Offer:
    """Offer one subject's profile, which a row that starts with their identifier leads to."""
    return Offer(subject, Selection(SUBJECTS).where(id=subject))


def population(name: str) -> Selection:
    return Selection(f"population: {name}")


def left_out_of(name: str) -> Selection:
    return Selection(f"left out: {name}")


def endpoint(name: str, within: str | None) -> Selection:
    return Selection(f"endpoint: {name}" + (f", in {within}" if within else ""))


def analysis(plan: Plan, asked: AnyAnalysis | OfRows, part: str = "rows") -> Selection:
    return Selection(f"analysis {plan.analyses.index(asked) + 1}: {part}")


def baseline(place: int) -> str:
    return f"baseline {place + 1}"


def exposure(label: str) -> str:
    return f"exposure: {label}"


def group(label: str) -> str:
    return f"group: {label}"


def kind(name: str) -> str:
    """Name the flag of the events that a row of the overview counts."""
    return f"kind: {name}"


def worst_of(name: str | None) -> str:
    """Name the flag of each subject's most severe events of one kind or, for None, of each term."""
    return "worst of its term" if name is None else f"worst of: {name}"


def rule_group(rule: str, place: int) -> str:
    return f"rule: {rule}, {place + 1}"

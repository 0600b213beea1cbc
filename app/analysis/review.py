"""One review: the open analysis without the key, and the closed one with it."""

from hashlib import sha256

from app.analysis.closed_analysis import analyse_closed
from app.analysis.occasion import Occasion
from app.analysis.open_analysis import analyse_open
from app.analysis.provenance import Provenance
from app.analysis.results import LastReview, Results
from app.intake.key import Key
from app.intake.snapshot import Intake
from app.plans.plan import Plan


def analyse(
    plan: Plan, intake: Intake, key: Key, occasion: Occasion, previous: Results | None, provenance: Provenance
) -> Results:
    """`previous` is the last released review, which carries the history of all those before it."""
    arms = key.of(intake.data.subjects.index)
    return Results(
        title=plan.title,
        open=analyse_open(plan, intake.data, occasion, provenance.plan_version),
        closed=analyse_closed(plan, intake.data, key, occasion, previous.closed.trails if previous else {}),
        last_review=previous
        and LastReview(name=previous.open.occasion.name, cutoff=previous.open.cutoff, enrolled=previous.open.enrolled),
        last_planned_number=occasion.number or (previous.last_planned_number if previous else 0),
        findings=intake.findings,
        provenance=provenance,
        key_sha256=sha256(arms.to_csv(lineterminator="\n").encode()).hexdigest(),
    )

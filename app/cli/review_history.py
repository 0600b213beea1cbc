"""What `interlock analyze` is told of a trial's past, checked as the server checks it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from pydantic import ValidationError

from app.analysis.boards_size import UnworkableSize
from app.analysis.history.carried import ledger_of
from app.analysis.history.opening import not_yet_adopted, with_adaptations, with_plan
from app.analysis.provenance import FileRecord
from app.analysis.results import Results
from app.cli.failure import Failure, read_file
from app.document.blocks import Verdict
from app.ledger.adaptations import Adaptation
from app.ledger.amendments import admit_amendment
from app.ledger.folding import Ledger
from app.ledger.state import State
from app.plans.loading import decode_plan, load_plan
from app.plans.plan import Plan
from app.reports.departures import Departure, departure_at_size


@dataclass(frozen=True)
class PlanFile:
    path: Path
    record: FileRecord
    plan: Plan


@dataclass(frozen=True)
class ReviewHistory:
    previous: Results | None
    ledger: Ledger
    """As the previous review left it."""
    adaptations: list[Adaptation]
    """Those of the ledger, and any that have been accepted since."""
    state: State
    """With those adaptations, and with today's plan in force."""
    departure: Verdict | None = None
    """The board's own choice at the previous review, with its reason."""


@dataclass(frozen=True)
class BoardsChoice:
    size: int | None
    target: int | None
    reason: str | None
    restart: bool = False


def read_plan(path: Path) -> PlanFile:
    content = read_file(path)
    return PlanFile(path, FileRecord.of(path.name, content), load_plan(path.name, decode_plan(path.name, content)))


def read_history(
    previous: Path | None, plans: Sequence[PlanFile], *, accepted: bool, choice: BoardsChoice | None = None
) -> ReviewHistory:
    """Read the previous results, and admit each plan that has followed. `plans` ends with today's."""
    results = _read_results(previous, plans[-1].plan) if previous else None
    ledger = _carried(results, plans) if results else Ledger()
    if accepted and not ledger.state.proposals:
        raise Failure(
            "--accepted needs --previous, and a change that the rules proposed at the last planned review. "
            "Leave it out if they proposed none."
        )
    adaptations = list(ledger.state.adaptations)
    if accepted:
        adaptations += [each for each in ledger.state.proposals if each not in adaptations]
    chosen = _departure(results, plans, choice, accepted=accepted) if choice else None
    if chosen and chosen.size and chosen.size not in adaptations:
        adaptations.append(chosen.size)
    known = len(plans) - 1 - len(not_yet_adopted(ledger, [each.plan for each in plans[:-1]]))
    _check_amendments(ledger, plans[known:])
    today = with_adaptations(ledger, adaptations)
    for each in plans[known:]:
        today = with_plan(today, each.plan, None)
    said = chosen.on_record(results.open.occasion.name) if chosen and results else None
    return ReviewHistory(results, ledger, adaptations, today.state, said)


def _departure(
    results: Results | None, plans: Sequence[PlanFile], choice: BoardsChoice, *, accepted: bool
) -> Departure | None:
    """Hold what the board is said to have chosen at the previous review to the checks that signing has."""
    if choice == BoardsChoice(None, None, None):
        return None
    if results is None:
        raise Failure("The board's choice needs --previous, with the results of the review at which it was made.")
    if choice.size is None and (choice.target is not None or choice.restart):
        raise Failure(f"{'--board-restart' if choice.restart else '--board-target'} needs --board-size.")
    if accepted and choice.size is not None:
        raise Failure("Give only one of --accepted and --board-size.")
    if not (reason := (choice.reason or "").strip()):
        raise Failure("Give the board's reason with --board-reason. It goes in the closed report alone.")
    plan = next((each.plan for each in plans if each.record.sha256 == results.provenance.plan.sha256), None)
    if plan is None:
        raise Failure("The board chose under the previous review's plan. Name that file with --earlier-plan.")
    try:
        found = departure_at_size(plan, results, choice.size, choice.target, restart=choice.restart)
    except UnworkableSize as error:
        raise Failure(str(error)) from None
    if found is None:
        raise Failure("No guideline was met at the previous review. Give --board-size, or leave out --board-reason.")
    return found.model_copy(update={"reason": reason})


def _read_results(path: Path, plan: Plan) -> Results:
    try:
        results = Results.model_validate_json(read_file(path))
    except ValidationError:
        raise Failure(f"{path} is not a results.json that Interlock wrote.") from None
    if results.title != plan.title:
        raise Failure(f"The previous results are of another trial, “{results.title}”. The plan's title must match.")
    return results


def _carried(results: Results, plans: Sequence[PlanFile]) -> Ledger:
    """Return the ledger that earlier results carry, or derive it if they have none.

    Results of the first release lack their plan. It is the file with their hash, or else the oldest one given.
    """
    own = next((each for each in plans if each.record.sha256 == results.provenance.plan.sha256), plans[0])
    today, earlier = plans[-1], [] if own is plans[-1] else [own.plan]
    return ledger_of(results, today.plan, plan_sha256=today.record.sha256, earlier_plans=earlier)


def _check_amendments(ledger: Ledger, plans: Sequence[PlanFile]) -> None:
    for each in plans:
        amended = with_plan(ledger, each.plan, None)
        if amended is not ledger and (faults := admit_amendment(ledger.events, amended.state.terms)):
            raise Failure("\n".join([f"{each.path} cannot follow the plan before it as an amendment.", *faults]))
        ledger = amended

"""What has happened to the trial between its looks, in a line each."""

from collections.abc import Iterator
from itertools import pairwise

from app.document.numbers import day
from app.ledger.events import PlanAdopted
from app.ledger.state import State
from app.ledger.terms import PlannedTest
from app.rules.base.report.words import hypothesis_names


def course_lines(state: State) -> list[str]:
    lines = [*_plans(state), *_clerical_changes(state), *_adaptations(state), *_corrections(state)]
    if state.is_stopped:
        lines.append("The sponsor has accepted a recommendation to stop the trial.")
    return lines


def _plans(state: State) -> Iterator[str]:
    if state.plans:
        version = state.plans[0].version
        yield (
            f"The record begins with version {version} of the plan." if version else "The record begins with the plan."
        )
    # A restart adopts the same plan again, and has its own line among the adaptations.
    for before, after in (pair for pair in pairwise(state.plans) if pair[0].plan_digest != pair[1].plan_digest):
        is_numbered = after.version not in (None, before.version)
        opening = f"Version {after.version} of the plan was adopted" if is_numbered else "The plan was amended"
        changes = "; ".join(_changes(before, after))
        yield f"{opening}: it {changes}." if changes else f"{opening}, with the same hypotheses and size."


def _changes(before: PlanAdopted, after: PlanAdopted) -> Iterator[str]:
    old, new = before.terms, after.terms

    def is_in(test: PlannedTest, others: tuple[PlannedTest, ...]) -> bool:
        return any(test.kind == each.kind and test.has_hypothesis_of(each) for each in others)

    come = {test.name: test.label for test in new.tests if not is_in(test, old.tests)}
    gone = {test.name: test.label for test in old.tests if not is_in(test, new.tests)}
    labels = {
        "adds": [label for name, label in come.items() if name not in gone],
        "redefines": [label for name, label in come.items() if gone.get(name) == label],
        "drops": [label for name, label in gone.items() if name not in come],
    }
    yield from (f"{verb} {', '.join(f'“{each}”' for each in own)}" for verb, own in labels.items() if own)
    for name, label in come.items():
        if gone.get(name, label) != label:
            yield f"tests “{label}” in place of “{gone[name]}”"
    if old.size != new.size:
        yield f"changes the size of the final analysis from {old.size:,} to {new.size:,}"


def _clerical_changes(state: State) -> Iterator[str]:
    names = hypothesis_names(state)
    for account in state.accounts.values():
        for change in account.clerical_changes:
            yield f"A change to “{names[account.id]}” was declared clerical, so its looks count: {change.in_words()}"


def _adaptations(state: State) -> Iterator[str]:
    for each in state.adaptations:
        overruled = " A later amendment overruled this." if each == each.overruled() else ""
        yield f"Adapted after review {each.review}: {each.text[:1].lower()}{each.text[1:]}{overruled}"


def _corrections(state: State) -> Iterator[str]:
    for each in state.corrections:
        was, now = each.superseded.cutoff, each.review.cutoff
        moved = f", and its cut-off moved from {day(was)} to {day(now)}" if was and now and was != now else ""
        yield f"“{each.superseded.name}” was superseded by a correction{moved}."

"""Whether a plan may follow the one in force.

The answer can reach blinded people, so it rests on open events alone. Whatever it lets through is still safe, since the
fold funds each hypothesis from the real looks.
"""

from collections.abc import Iterator, Sequence

from app.ledger.accounts import is_newly_clerical
from app.ledger.events import AnyEvent, PlanAdopted, ReviewReleased
from app.ledger.folding import fold
from app.ledger.funding import families_as_planned, inherit
from app.ledger.state import State
from app.ledger.terms import PlannedTest, Terms


def admit_amendment(events: Sequence[AnyEvent], after: Terms) -> list[str]:
    """Return the reasons to refuse the amendment, each with its remedy. With none, it is admitted."""
    # Only these are read, so that closed events could make no difference even if they were passed.
    plans = [event for event in events if isinstance(event, PlanAdopted)]
    reviews = [event for event in events if isinstance(event, ReviewReleased)]
    held = {review.number for review in reviews if review.number is not None}
    if not (plans and (held or any(review.is_routine for review in reviews))):
        return []
    before, amended = fold(plans), fold([*plans, PlanAdopted(terms=after)])
    if before.terms.is_diagnostic != after.is_diagnostic:
        return ["An amendment cannot turn a randomised trial into a diagnostic one, or the reverse. Start a new trial."]
    spending = {
        name: account.test for name, account in before.drawn_on.items() if _has_tested(account.test, before, held)
    }
    faults = [
        *_schedule(before.terms, after, held),
        *_final_tests(before, amended, held),
        *_clerical_changes(before, after),
        *_units_and_copies(spending, after),
        *(_raised_alpha(before, amended) if any(test.alpha for test in spending.values()) else ()),
        *_diagnostic_names(before.terms, after),
        *_splits_of_events([each.terms for each in plans], after, held),
        *_steps_of_counts([each.terms for each in plans], after),
    ]
    return list(dict.fromkeys(faults))


def _has_tested(test: PlannedTest, state: State, held: set[int]) -> bool:
    return any(number in held or number <= state.terms.held_elsewhere for number in test.efficacy_reviews)


def _schedule(before: Terms, after: Terms, held: set[int]) -> Iterator[str]:
    for number in sorted(each for each in held if each <= len(before.reviews)):
        name = before.reviews[number - 1]
        if number > len(after.reviews) or after.reviews[number - 1] != name:
            yield f"“{name}” has been held. Keep it as review {number} of the amended plan."
        elif (number == len(before.reviews)) != (number == len(after.reviews)):
            yield (
                f"“{name}” has been held, so an amendment cannot change whether it is the final analysis. "
                + ("Keep it as the last review." if number == len(before.reviews) else "Keep a review after it.")
            )
    if before.held_elsewhere != after.held_elsewhere:
        yield (
            "A review has been released, so an amendment cannot change which reviews were `held` elsewhere. "
            "Keep them as they were."
        )


def _final_tests(before: State, amended: State, held: set[int]) -> Iterator[str]:
    """Yield the reason to refuse an amendment that changes a final test after its promising zone was applied.

    It goes by the schedule alone, so as to say nothing of the zone in which the result fell.
    """
    applied = [zone for plan in before.plans for zone in plan.terms.zones if zone.review in held]
    if not applied or _weighted(before) == _weighted(amended):
        return
    name = applied[-1].name
    if before.terms.is_diagnostic:
        yield (
            f"The review that applies `{name}` has been held. Keep its `test` and, if that is `weighted`, the "
            "endpoints with their goals and thresholds, on which the final analysis depends."
        )
    else:
        yield (
            f"The review that applies `{name}` has been held. Keep the rule, its `test`, its endpoint and its arm, on "
            "which the final analysis depends."
        )


def _weighted(state: State) -> set[str]:
    """Return the accounts whose stages the final analysis weights."""
    return {state.drawn_on[name].id for zone in state.terms.zones if zone.is_weighted for name in zone.tests}


def _clerical_changes(before: State, after: Terms) -> Iterator[str]:
    for test in after.tests:
        account = before.drawn_on.get(test.name)
        if account is None or test.clerical is None or test.has_hypothesis_of(account.test):
            continue
        if changed := test.roles_changed_from(account.test):
            yield (
                f"The change to “{test.label}” is not covered by `clerical`, since it changes {changed[0]}. "
                "Remove the entry, so that this counts as a new hypothesis. If the database has only given an "
                "outcome's old codes new meanings, read them through a derived column with a new name."
            )
        elif not is_newly_clerical(account, test):
            yield (
                f"The change to “{test.label}” is not covered by `clerical`. A change of direction, margin, goal, "
                "threshold, measure, horizon, visit tested, arm or endpoint is never clerical, and each clerical "
                "change needs its own reason. Give a new reason, or remove the entry so that this counts as a new "
                "hypothesis."
            )


def _units_and_copies(spending: dict[str, PlannedTest], after: Terms) -> Iterator[str]:
    for old in (each for each in spending.values() if each.kind == "boundaries"):
        same = [
            test
            for test in after.tests
            if test.kind == old.kind and (test.has_hypothesis_of(old) or (test.name == old.name and test.clerical))
        ]
        first = next((test for test in same if test.name == old.name), same[0] if same else None)
        if first is None or (first.name != old.name and first.name in spending):
            continue
        if first.unit != old.unit:
            yield (
                f"The looks of `{old.name}` measured information as “{old.unit}”, and later bounds build on them. "
                f"Keep `information: {old.unit}`."
            )
        elif old.measure and first.measure != old.measure:
            yield (
                f"The looks of `{old.name}` measured information as 1 / SE² of its effect, and another measure has "
                "another scale. Keep the endpoint's `measure`, and show the other in a supporting analysis."
            )
        elif old.measure and old.effect_unit and first.effect_unit != old.effect_unit:
            yield (
                f"The looks of `{old.name}` measured information as 1 / SE² of an effect in {old.effect_unit}, and "
                "another unit has another scale. Keep the endpoint's `unit`, and convert the new times to it with a "
                "derived `arithmetic` column."
            )
        had = {name for name, each in spending.items() if each.has_hypothesis_of(old)}
        for copy in (test for test in same if test.name not in had and test.method != first.method):
            yield (
                f"The rule `{copy.name}` would give the hypothesis of `{first.name}` a second set of bounds. "
                f"Change `{first.name}` instead."
            )


def _raised_alpha(before: State, amended: State) -> Iterator[str]:
    planned = families_as_planned(amended.terms, amended.drawn_on)
    funded = inherit(before.families, planned, before=before.drawn_on, accounts=amended.accounts)
    for family in funded[: len(planned)]:
        if 0 < family.alpha < family.planned.alpha * (1 - 1e-9):
            yield (
                f"Efficacy has been tested, so “{family.planned.name}” can have a one-sided alpha of at most "
                f"{family.alpha:g}, and the amendment gives it {family.planned.alpha:g}. Lower its `alpha`, or keep "
                "together the rules that have shared it."
            )


def _splits_of_events(earlier: Sequence[Terms], after: Terms, held: set[int]) -> Iterator[str]:
    """Refuse to let the sponsor learn both one arm's events and the pooled count, even under different versions."""
    if after.opens_counts and any(held & set(each.timed_by_an_arm) for each in earlier):
        yield (
            "A review has been held at a count of one arm's events, so a pooled count would now give away the split. "
            "Keep pooled outcomes and safety closed."
        )
    if after.timed_by_an_arm and any(each.opens_counts for each in earlier):
        yield (
            "The open reports have shown pooled counts, so a review that is timed by one arm's events would give away "
            "the split. Time it by all the arms together."
        )


def _steps_of_counts(earlier: Sequence[Terms], after: Terms) -> Iterator[str]:
    """Refuse new steps for an open count. A count of 99 beside an earlier one of 100 gives one subject's label."""
    shown = {name: step for terms in earlier for name, step in terms.open_steps.items()}
    for name, step in after.open_steps.items():
        if shown.get(name, step) != step:
            yield (
                "An open report has shown the laboratory's counts in steps, and counts at other steps could give away "
                f"single labels. Keep {shown[name]}."
            )


def _diagnostic_names(before: Terms, after: Terms) -> Iterator[str]:
    kept = {test.name for test in after.tests}
    for test in (each for each in before.tests if each.kind == "accuracy" and each.name not in kept):
        yield f"Keep the endpoint “{test.name}” under that name, by which a restart knows its threshold."

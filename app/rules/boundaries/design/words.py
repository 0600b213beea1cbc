"""A boundaries rule in words."""

from collections.abc import Iterator

from app.endpoints.open import aim_text
from app.rules.base.bounds import bound_in_words
from app.rules.base.labels import subject_of
from app.rules.base.outline import PlanOutline
from app.rules.boundaries.design.sequential import sequential_design
from app.rules.boundaries.fields import BoundariesRule

_UNITS = {"subjects": "subjects", "events": "events", "statistical": "units of statistical information"}


def level_in_words(plan: PlanOutline, name: str) -> str:
    """Return the level at which a boundaries rule tests. A family's member has none of its own."""
    rule, family = plan.rules_of(BoundariesRule)[name], plan.family_of(name)
    if family is None:
        return f"{'two' if rule.sides == 2 else 'one'}-sided {rule.alpha:g}"
    first, most = f"{family.initial_level(name):g}", f"{family.highest_level(name):g}"
    held = first if first == most else f"{'none' if first == '0' else first} at first, and at most {most}"
    return f"the one-sided alpha that it holds in its family ({held})"


def timing_in_words(plan: PlanOutline, name: str) -> Iterator[str]:
    """Yield a sentence on a boundaries rule's own looks, and one on its spending time, where it states them."""
    rule, sequential = plan.rules_of(BoundariesRule)[name], sequential_design(plan, name)
    if rule.looks:
        reviews = [plan.reviews[number - 1].name for number in sequential.numbers]
        looks = ", then ".join(f"{rule.looks[review]:,.10g} at “{review}”" for review in reviews)
        yield f"It has its own looks, planned in {_UNITS[sequential.unit]}: {looks}, which is its last."
    times = ", ".join(f"{time:.4g}" for time in sequential.design.spending_times or ())
    if sequential.timing == "planned":
        yield f"Efficacy's alpha is spent by the planned fractions ({times}), whatever information is reached."
    elif sequential.timing == "lesser":
        yield f"Efficacy's alpha is spent by the lesser of the planned fraction ({times}) and the one reached."
    elif sequential.timing == "stated":
        yield f"Efficacy's alpha is spent by the stated times ({times}), whatever information is reached."


def boundaries_in_words(plan: PlanOutline, name: str, rule: BoundariesRule) -> str:
    endpoint, schedule = plan.endpoints[rule.endpoint], sequential_design(plan, name).design.schedule
    aim = aim_text(endpoint)
    how = (
        f"by {bound_in_words(rule.efficacy)}"
        if any(look.tests.efficacy for look in schedule[:-1]) or "efficacy" in plan.routine_tests
        else f"tested once, at {'its last look' if rule.looks else 'the end'}"
    )
    when = "only if the board recommends stopping, " if rule.only_if_stopping else ""
    opening = f"{subject_of(plan, rule)}: {when}{aim} at {level_in_words(plan, name)}, {how}."
    text = " ".join([opening, *timing_in_words(plan, name)])
    if rule.futility:
        binding = "Binding" if rule.futility.binding else "Non-binding"
        text += f" {binding} futility with an error of {1 - rule.power:.6g}, by {bound_in_words(rule.futility)}."
    if rule.harm:
        text += f" Harm at one-sided {rule.harm.alpha:g}, by {bound_in_words(rule.harm)}."
    if len(schedule) == 1:
        return text
    used = "stay on record" if plan.family_of(name) else "never move"
    return f"{text} Bounds are computed at the information actually reached, and those already used {used}."


def level_notes(plan: PlanOutline, name: str) -> Iterator[str]:
    """Say at what level a family's member is shown, since alpha that passes would change its figures."""
    family = plan.family_of(name)
    if family is None:
        return
    level = f"a one-sided {family.design_level(name):g}"
    if family.initial_level(name) > 0:
        yield f"The rule is taken alone, at {level}, which it holds before any alpha passes to it."
    else:
        yield (
            f"The rule starts with no alpha. It is taken alone, at {level}, as if the others of its family were "
            "already rejected."
        )

"""A boundaries rule in words."""

from collections.abc import Iterator

from app.endpoints.open import aim_text
from app.rules.base.bounds import bound_in_words
from app.rules.base.labels import subject_of
from app.rules.base.outline import PlanOutline
from app.rules.boundaries.design.sequential import has_interim_efficacy, sequential_design
from app.rules.boundaries.fields import BoundariesRule

_UNITS = {"subjects": "subjects", "events": "events", "statistical": "units of statistical information"}


def level_in_words(plan: PlanOutline, name: str) -> str:
    """Return the level at which a boundaries rule tests. A family's member has none of its own."""
    rule, family = plan.rules_of(BoundariesRule)[name], plan.family_of(name)
    if family is None:
        return f"{'two' if rule.sides == 2 else 'one'}-sided {rule.alpha:g}"
    if family.shared_control:
        return f"a familywise one-sided {family.alpha:g}, with one bound for the {len(family.members)} treatments"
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
    schedule = sequential_design(plan, name).design.schedule
    text = " ".join([_efficacy_in_words(plan, name, rule), *timing_in_words(plan, name)])
    if rule.futility:
        binding = "Binding" if rule.futility.binding else "Non-binding"
        error = "" if rule.futility.is_given else f" with an error of {1 - rule.power:.6g}"
        text += f" {binding} futility{error}, by {bound_in_words(rule.futility)}."
    if rule.harm:
        level = f" at one-sided {rule.harm.alpha:g}" if rule.harm.alpha else ""
        text += f" Harm{level}, by {bound_in_words(rule.harm)}."
    if len(schedule) == 1:
        return text
    if rule.states_efficacy:
        return f"{text} The error of the bounds is worked out at the information actually reached."
    used = "stay on record" if plan.family_of(name) else "never move"
    return f"{text} Bounds are computed at the information actually reached, and those already used {used}."


def _efficacy_in_words(plan: PlanOutline, name: str, rule: BoundariesRule) -> str:
    if rule.efficacy is None:
        return f"{subject_of(plan, rule)}: this rule makes no test of benefit."
    schedule = sequential_design(plan, name).design.schedule
    has_interims = any(look.tests.efficacy for look in schedule[:-1]) or "efficacy" in plan.routine_tests
    how = (
        f"by {bound_in_words(rule.efficacy)}"
        if has_interim_efficacy(rule) and (has_interims or rule.efficacy.is_given)
        else f"tested once, at {'its last look' if rule.looks else 'the end'}"
    )
    when = "only if the board recommends stopping, " if rule.only_if_stopping else ""
    aim = aim_text(plan.endpoints[rule.endpoint])
    return f"{subject_of(plan, rule)}: {when}{aim} at {level_in_words(plan, name)}, {how}."


def level_notes(plan: PlanOutline, name: str) -> Iterator[str]:
    """Say at what level a family's member is shown, since alpha that passes would change its figures."""
    family = plan.family_of(name)
    if family is None:
        return
    if family.shared_control:
        yield f"The rule is taken alone, with the bounds at which all its family together spend {family.alpha:g}."
        return
    level = f"a one-sided {family.design_level(name):g}"
    if family.initial_level(name) > 0:
        yield f"The rule is taken alone, at {level}, which it holds before any alpha passes to it."
    else:
        yield (
            f"The rule starts with no alpha. It is taken alone, at {level}, as if the others of its family were "
            "already rejected."
        )

"""Effects as rows of a table, and what each one finds in words."""

from collections.abc import Iterable, Iterator, Sequence

from app.analysis.supporting.effects import Conclusion, Effect, Group, Panel, Side, Standard
from app.document.blocks import Column, Row, Table, row, words
from app.document.numbers import (
    chance,
    p_equals,
    p_value,
    percent,
    reasons,
    significant,
    stated_percent,
    with_interval,
    z_value,
)
from app.document.places import in_plan_order
from app.document.scales import Scale
from app.endpoints.base.null import Null
from app.endpoints.open import scale_for, summariser_for
from app.language.tables import A
from app.plans.plan import Plan
from app.reports.covariate_labels import with_labels
from app.rules.base.labels import label_of
from app.stats.estimable import NotEstimable
from app.stats.significance import p_of

_SHIFT = Scale("Median shift", "", significant, of_an_arm="median")
_FOR_A_POSTERIOR = {
    "bounds": "which is as strict as today's bound",
    "threshold": "today's threshold",
    "prior": "today's threshold",
    "convention": "the usual level",
}
_FOR_A_Z = {
    "bounds": "today's bounds, where there are any",
    "threshold": "a level as strict as today's threshold",
    "prior": "today's threshold, under the rule's prior and with the main analysis's information",
    "convention": "the ordinary 95% level",
}
_TIES = (
    "With many tied values the median shift can be 0 although the ranks differ. The test goes by the share of pairs, "
    "one subject from each arm, in which treatment does better. A tie counts as half, and 50% is no effect."
)

Entry = tuple[Effect, str] | str
"""An effect with its label, or a heading."""


def effect_scale(effect: Effect) -> Scale:
    return _SHIFT if effect.scale == "shift" else scale_for(effect.scale)


def side_text(effect: Effect, side: Side) -> str:
    if effect.scale != "shift":
        return summariser_for(effect.scale).in_brief(side)
    return f"{significant(side.summary.median)} (n = {side.n:,})" if side.summary and side.n else "n = 0"


def control_name(plan: Plan, effect: Effect) -> str:
    return plan.control_against(effect.arm).name


def arm_names(plan: Plan, arm: str) -> tuple[str, str]:
    return in_plan_order(plan.arms, arm, arm, plan.control_against(arm).name)


def side_texts(plan: Plan, effect: Effect) -> tuple[str, str]:
    return in_plan_order(plan.arms, effect.arm, side_text(effect, effect.treatment), side_text(effect, effect.control))


def _despite_ties(effect: Effect) -> str:
    """Give the effect that a rank test sees, where ties hold the shift or a limit of its interval at zero."""
    value, limits = effect.estimate.value, effect.estimate.interval
    is_tied = 0 in (value, *(() if isinstance(limits, NotEstimable) else limits))
    if effect.chance_better is None or not is_tied:
        return ""
    return f"; {effect.arm} does better in {percent(effect.chance_better)} of pairs"


def named_estimate(effect: Effect) -> str:
    scale = effect_scale(effect)
    return (
        f"{scale.name} {with_interval(effect.estimate, scale.write)}{' points' if scale.unit else ''}"
        + _despite_ties(effect)
    )


def missing_counts(plan: Plan, effect: Effect) -> str:
    control = control_name(plan, effect)
    return f"{effect.treatment.missing:,} on {effect.arm} and {effect.control.missing:,} on {control}"


def evidence(effect: Effect) -> str:
    return chance(effect.posterior.probability_better, 2) if effect.posterior else p_value(effect.p)


def in_words(conclusion: Conclusion | None, null: Null, standard: Standard | None = None) -> str:
    """Say what one analysis finds. Where an earlier result has decided the hypothesis, it speaks of today's only."""
    aim = null.words.aim
    if standard and standard.shown_at and conclusion in ("benefit", "neither"):
        if not standard.tests_benefit:
            return "not tested today"
        return "today's level is reached" if conclusion == "benefit" else "today's level is not reached"
    return {
        "benefit": f"{aim} is shown",
        "neither": f"{aim} is not shown",
        "harm": "it points to harm",
        None: "not judged",
    }[conclusion]


def standard_text(standard: Standard, *, is_bayesian: bool, null: Null) -> str:
    aim, harm = null.words.aim, z_value(standard.harm_z)
    if not standard.tests_benefit:
        untested = f"The endpoint's rule does not test for {aim} at this review, so no analysis can show it."
        if standard.lacks_alpha:
            untested = f"The endpoint's hypothesis holds no alpha at this review, so no analysis can show {aim}."
        elif standard.shown_at:
            untested = f"The endpoint's rule showed {aim} at “{standard.shown_at}”, and does not test it again today."
        return untested + ("" if is_bayesian or null.has_margin else f" For harm, z must reach {harm}.")
    if is_bayesian:
        needed = chance(standard.threshold, 2) if standard.set_by == "bounds" else stated_percent(standard.threshold)
        return f"{aim.capitalize()} needs a posterior probability above {needed}, {_FOR_A_POSTERIOR[standard.set_by]}."
    needs = f"z must reach {z_value(standard.efficacy_z)} for {aim}" + (
        "" if null.has_margin else f", or {harm} for harm"
    )
    return f"Conclusions go by {_FOR_A_Z[standard.set_by]}: {needs}."


def entries(panel: Panel) -> Iterator[Entry]:
    if panel.main:
        yield panel.main, panel.main.label
    for group in panel.groups:
        if group.label:
            yield _heading(group)
        for effect in [*group.effects, *([group.adjusted] if group.adjusted else [])]:
            test = group.interactions.get(effect.label)
            yield effect, effect.label + (f" (against the rest, {p_equals(p_of(test))})" if test else "")


def _heading(group: Group) -> str:
    test = group.interactions.get("")
    return f"{group.label}: interaction {p_equals(p_of(test))}" if test else f"{group.label} (these overlap)"


def effects_table(
    plan: Plan, title: str, listed: Sequence[Entry], notes: Iterable[str] = (), standard: Standard | None = None
) -> Table:
    effects = [entry[0] for entry in listed if not isinstance(entry, str)]
    scales = {effect.scale for effect in effects}
    scale = effect_scale(effects[0]) if len(scales) == 1 else None
    centres = dict.fromkeys(effect_scale(effect).of_an_arm for effect in effects)
    is_judged = any(effect.conclusion for effect in effects)
    columns = [
        words("Analysis"),
        *(Column(name=arm, note=" or ".join(centres)) for arm in arm_names(plan, effects[0].arm)),
        Column(
            name=scale.name if scale else "Effect",
            note=f"{f'{scale.unit}, ' if scale and scale.unit else ''}95% interval",
        ),
        _evidence_column(effects),
        *([words("Conclusion")] if is_judged else []),
    ]
    rows = [_row(plan, entry, standard, names_scale=scale is None, is_judged=is_judged) for entry in listed]
    methods = [with_labels(plan, note) for note in method_notes(effects)]
    return Table(title=title, columns=columns, rows=rows, notes=list(dict.fromkeys([*notes, *methods])))


def method_notes(effects: Sequence[Effect]) -> list[str]:
    notes = [f"{effect.method}." for effect in effects if effect.method]
    for effect in effects:
        notes += [f"{effect.label}: {note}" if effect.label else note for note in effect.notes]
    return [
        *notes,
        *([_TIES] if any(map(_despite_ties, effects)) else []),
        *reasons(value for effect in effects for value in (effect.estimate.value, effect.estimate.interval)),
    ]


def _evidence_column(effects: Sequence[Effect]) -> Column:
    sides = {
        "one-sided, against the margin" if each.null.has_margin else "two-sided"
        for each in effects
        if not each.posterior
    }
    note = next(iter(sides)) if len(sides) == 1 else "one-sided where there is a margin"
    if any(each.posterior for each in effects):
        is_beyond = any(each.posterior and each.null.has_margin for each in effects)
        # Under a mask, A's benefit is not known to be the treatment's.
        benefit = f"Chance that {A} is better" if all(each.arm == A for each in effects) else "Chance of benefit"
        return Column(
            name="Chance of beating the margin" if is_beyond else benefit,
            note=f"posterior; or p, {note}" if sides else "posterior",
        )
    return Column(name="p", note=note)


def _row(plan: Plan, entry: Entry, standard: Standard | None, *, names_scale: bool, is_judged: bool) -> Row:
    if isinstance(entry, str):
        return row(entry, style="group")
    (effect, label), scale = entry, effect_scale(entry[0])
    estimate = (
        named_estimate(effect) if names_scale else with_interval(effect.estimate, scale.write) + _despite_ties(effect)
    )
    sides = side_texts(plan, effect)
    conclusion = [in_words(effect.conclusion, effect.null, standard).capitalize()] if is_judged else []
    return row(label, *sides, estimate, evidence(effect), *conclusion)


def comparison_label(plan: Plan, endpoint: str, arm: str) -> str:
    return label_of(plan, plan.all_endpoints[endpoint], arm)

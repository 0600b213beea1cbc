"""A boundaries rule in detail: the figure, the bounds on three scales, the outlook and inference after stopping."""

from collections.abc import Iterator
from math import isclose

from numpy import ptp

from app.document.blocks import Block, Column, Figure, Row, RowStyle, Table, row, words
from app.document.figures.bounds import Point, bounds_figure
from app.document.numbers import (
    because,
    chance,
    confidence,
    p_value,
    percent,
    reasons,
    significant,
    span,
    stated_percent,
    whole,
    z_value,
)
from app.document.scales import RISK_DIFFERENCE, Scale
from app.endpoints.open import scale_of
from app.ledger.accounts import Account
from app.rules.base.outline import PlanOutline
from app.rules.base.report.splits import split_text
from app.rules.base.report.words import alpha_text
from app.rules.boundaries.design.sequential import one_sided_level
from app.rules.boundaries.fields import BoundariesRule
from app.rules.boundaries.judgement.look_rows import LookRow
from app.rules.boundaries.judgement.results import BoundariesResult
from app.rules.boundaries.report.given import sharing_notes
from app.rules.boundaries.report.power_figure import power_figure
from app.stats.estimable import NotEstimable
from app.stats.sequential.inference import Inference
from app.stats.sequential.power import Outlook
from app.stats.sequential.scales import ScaledBound

_STYLES: dict[str, RowStyle] = {"past": "", "current": "current", "projected": "projected"}
_LEVEL = 0.01
_UNFUNDED = "The efficacy bounds do not count while the hypothesis holds no alpha."
_KINDS = ("efficacy", "futility", "harm")


def boundaries_detail(plan: PlanOutline, name: str, result: BoundariesResult, account: Account) -> Iterator[Block]:
    rule = plan.rules_of(BoundariesRule)[name]
    # Results of the first release do not give their level, and a hypothesis for which none is left has none.
    alpha = result.alpha or (None if result.untested or not rule.efficacy else one_sided_level(plan, name))
    scale = rule_scale(plan, rule)
    yield _figure(plan, rule, result)
    yield _looks(rule, result, account, alpha)
    yield _bounds(rule, result, scale, plan.treatment_of(rule).name)
    if isinstance(result.outlook, Outlook) and not (rule.only_if_stopping or account.sums_p_values):
        yield from _power(plan, rule, result)
        yield _outlook(plan, rule, result.outlook)
    if alpha and not result.untested:
        is_own_end = result.basis == "ordinary" and account.looks[-1].number != len(plan.reviews)
        yield _inference(rule, result, scale, alpha, "At its last look" if is_own_end else "At the end")


def _figure(plan: PlanOutline, rule: BoundariesRule, result: BoundariesResult) -> Figure:
    points = [_point(look) for look in result.looks]
    sides = plan.endpoints[rule.endpoint].null.words
    arms = {"treatment": plan.treatment_of(rule).name, "control": plan.control_of(rule).name}
    path = "; ".join(f"{z_value(p.z)} at {percent(p.fraction)}" for p in points if p.z is not None)
    notes = ["Bounds apply at the marked reviews only."]
    if any(point.is_projected for point in points):
        notes.append("Hollow marks are projected, and move with each review's timing.")
    if any(look.redrawn for look in result.looks):
        notes.append("The efficacy bounds are those at the alpha now held.")
    if not result.is_funded:
        notes.append(_UNFUNDED)
    return Figure(
        title="The z statistic against the bounds",
        description=f"z by share of information: {path}. The table of bounds follows.",
        svg=bounds_figure(points, above=sides.above.format(**arms), below=sides.below.format(**arms)),
        note=" ".join(notes),
    )


def _point(look: LookRow) -> Point:
    bounds = look.bounds
    standing = look.redrawn or bounds.efficacy, bounds.futility, bounds.harm
    efficacy, futility, harm = (each.z if each else None for each in standing)
    return Point(bounds.fraction, efficacy, futility, harm, look.z, is_projected=bounds.status == "projected")


def _looks(rule: BoundariesRule, result: BoundariesResult, account: Account, alpha: float | None) -> Table:
    unit = {"subjects": "subjects", "events": "events", "statistical": "1 / SE²"}[account.test.unit]
    rows = [
        row(
            _named(look),
            whole(look.bounds.information)
            if account.test.unit != "statistical"
            else significant(look.bounds.information, 4),
            percent(look.bounds.fraction),
            "" if look.z is None else z_value(look.z),
            p_value(look.cumulative_alpha) if look.cumulative_alpha else "0",
            style=_STYLES[look.bounds.status],
        )
        for look in result.looks
    ]
    notes = [
        f"“{look.review}” was held outside Interlock, so its z is not known here."
        for look in account.looks
        if look.source == "held-elsewhere"
    ]
    if rule.only_if_stopping:
        notes.append(
            "The arms were not compared at the other reviews, but each counts as a look, since they could have been."
        )
    if result.information != result.current.bounds.information:
        notes.append(
            f"The final bound is the one planned for {whole(result.maximum)} {unit}, which its row shows; the "
            f"analysis has {whole(result.information)}, or {percent(result.information / result.maximum)} of those."
        )
    if result.basis == "overrun":
        notes.append("The last row has all the data after the early stop. It keeps the bounds of the look at the stop.")
    if not result.is_funded and alpha:
        notes.append("The hypothesis holds no alpha yet. The last column is what it would spend if it had the most.")
    notes += sharing_notes(account.looks[-1])
    spent = Column(name="Alpha spent so far", note=_level(rule, alpha) if alpha else "")
    columns = [
        words("Review"),
        Column(name="Information", note=unit),
        Column(name="Share of planned"),
        Column(name="z"),
        spent,
    ]
    return Table(title="The looks", columns=columns, rows=rows, notes=notes)


def _level(rule: BoundariesRule, alpha: float) -> str:
    total = alpha * rule.sides
    # A level that a plan states keeps all its digits.
    written = f"{total:g}" if isclose(total, float(f"{total:.5g}")) else alpha_text(total)
    return f"of {written}, {'two' if rule.sides == 2 else 'one'}-sided"


def _bounds(rule: BoundariesRule, result: BoundariesResult, scale: Scale, treatment: str) -> Table:
    rows: list[Row] = []
    for kind in _KINDS:
        present = [(look, bound) for look in result.looks if (bound := getattr(look.bounds, kind))]
        if present:
            side = "above" if kind == "efficacy" else "below"
            rows.append(row(f"{kind.capitalize()}: crossed at or {side} z", style="group"))
        for look, bound in present:
            rows.append(
                _bound_row(_named(look), bound, _on_its_scale(look, kind, bound, scale), _STYLES[look.bounds.status])
            )
            if kind == "efficacy" and look.redrawn:
                rows.append(
                    _bound_row(
                        "solved again", look.redrawn, _on_its_scale(look, "redrawn", look.redrawn, scale), "nested"
                    )
                )
    sides = "two-sided" if rule.sides == 2 else "one-sided"
    error = "today's standard error" if rule.effect_scale == "observed" else "the variance at the plan's expected rates"
    notes = [
        f"The last column is the observed effect that would fall on the bound, approximated from {error}.",
        "Only z decides whether a bound is crossed.",
    ]
    if has_splits := any(look.splits for look in result.looks):
        notes[0] = "Each split is the nearest that crosses the bound, with the arms' times at risk in today's ratio."
    if any(look.redrawn for look in result.looks):
        notes.append("A bound that is solved again, at the alpha now held, takes the place of the one used above it.")
    if not result.is_funded:
        notes.append(_UNFUNDED)
    if rule.futility:
        notes.append(
            f"The futility bound is {'binding' if rule.futility.binding else 'not binding'}. Its p is one-sided, "
            "for benefit."
        )
    if rule.harm and rule.harm.alpha is None:
        notes.append("The harm bound's p is for harm.")
    elif rule.harm:
        notes.append(f"The harm bound has its own one-sided level of {rule.harm.alpha:g}, and its p is for harm.")
    columns = [
        words("Review"),
        Column(name="z"),
        Column(name="Nominal p", note=sides),
        *([Column(name=f"Cases on {treatment}")] if has_splits else []),
        Column(name=scale.name, note=scale.unit),
    ]
    return Table(
        title=f"The bounds, on {'four' if has_splits else 'three'} scales", columns=columns, rows=rows, notes=notes
    )


def _bound_row(name: str, bound: ScaledBound, effect: list[str], style: RowStyle) -> Row:
    return row(name, z_value(bound.z), p_value(bound.nominal_p), *effect, style=style)


def _on_its_scale(look: LookRow, kind: str, bound: ScaledBound, scale: Scale) -> list[str]:
    """Write the effect on a bound, after its split of cases if it has one."""
    effect = "" if bound.effect is None else _effect(scale, bound.effect)
    if (split := look.splits.get(kind)) is None:
        return [effect]
    return [split_text(split, "efficacy" if kind == "redrawn" else kind), "" if split.treated is None else effect]


def _effect(scale: Scale, effect: float | NotEstimable) -> str:
    """Write an effect, or “out of reach” for a difference of rates that is over 100 points."""
    is_impossible = scale is RISK_DIFFERENCE and isinstance(effect, float) and abs(effect) > 1
    return "out of reach" if is_impossible else scale.write(effect)


def _power(plan: PlanOutline, rule: BoundariesRule, result: BoundariesResult) -> Iterator[Figure]:
    """Yield the figure of conditional power, unless its curve is level and so says no more than the table."""
    curve = result.power_curve
    if curve and ptp([power for _, power in curve.points]) >= _LEVEL:
        endpoint = plan.endpoints[rule.endpoint]
        scale, null = scale_of(endpoint), "At the margin" if endpoint.null.has_margin else "No effect"
        axis = f"The true effect assumed from now on: {scale.in_a_sentence.on_an_axis}"
        yield Figure(
            title="Conditional power across assumed effects",
            description="The chance of crossing the efficacy bound later, by the true effect. The table follows.",
            svg=power_figure(curve, axis=axis, factor=scale.factor, null=null),
            note="Effects rest on the test's standard error, so the trend may differ a little from the estimate.",
        )


def _outlook(plan: PlanOutline, rule: BoundariesRule, outlook: Outlook) -> Table:
    endpoint = plan.endpoints[rule.endpoint]
    designed = (
        "the one that the plan expects"
        if endpoint.expected
        else f"the one for which the design has {stated_percent(rule.power)} power"
    )
    rows = [
        row("the one seen so far (conditional power under the trend)", chance(outlook.trend.probability)),
        row(designed, chance(outlook.design.probability)),
        row("just at the margin" if endpoint.null.has_margin else "none", chance(outlook.null.probability)),
        row("as uncertain as the data leaves it (predictive power)", chance(outlook.predictive)),
    ]
    ignored = (
        ["The futility bound, which is not binding, is ignored."] if rule.futility and not rule.futility.binding else []
    )
    columns = [words("If the true effect is"), Column(name="Chance")]
    return Table(title="The chance of crossing the efficacy bound later", columns=columns, rows=rows, notes=ignored)


def _inference(rule: BoundariesRule, result: BoundariesResult, scale: Scale, alpha: float, end: str) -> Table:
    level, sides = confidence(1 - 2 * alpha), "two-sided" if rule.sides == 2 else "one-sided"
    repeated, after = result.repeated, result.after_stopping
    if isinstance(resized := result.after_resizing, Inference):
        return _after_resizing(rule, resized, scale)
    rows = [
        row(f"Repeated {level} interval", span(repeated.interval, scale.write)),
        row(f"Repeated p, {sides}{', for benefit' if rule.sides == 1 else ''}", p_value(repeated.p)),
    ]
    values: list[object] = [repeated.interval, repeated.p]
    if after is not None and not isinstance(after, NotEstimable) and result.bias_adjusted_mean is not None:
        for_harm = rule.sides == 1 and result.outcome == "harm"
        p = after.p_two_sided if rule.sides == 2 else after.p_harm if for_harm else after.p_benefit
        rows += [
            row(
                f"{end if result.is_final else 'If the trial ends here'} ({after.ordering} ordering)",
                style="group",
            ),
            row("Median-unbiased estimate", scale.write(after.median_unbiased), style="nested"),
            row("Bias-adjusted mean", scale.write(result.bias_adjusted_mean), style="nested"),
            row(f"{level} interval", span(after.interval, scale.write), style="nested"),
            row(f"p, {sides}{', for harm' if for_harm else ''}", p_value(p), style="nested"),
        ]
        values += [after.median_unbiased, result.bias_adjusted_mean, after.interval]
    source = ", approximated from z and the plan's expected rates" if rule.effect_scale != "observed" else ""
    notes = [
        f"The effect is the {scale.in_a_sentence.described}{source}. The repeated interval holds whether or not "
        "the trial stops.",
        *reasons(values),
    ]
    if isinstance(after, NotEstimable):
        notes.append(f"An estimate that allows for stopping is not estimable, because {because(after)}.")
    return Table(
        title="Estimates that allow for repeated looks",
        columns=[words("Quantity"), Column(name="Value")],
        rows=rows,
        notes=notes,
    )


def _after_resizing(rule: BoundariesRule, found: Inference, scale: Scale) -> Table:
    p = found.p_two_sided if rule.sides == 2 else found.p_benefit
    return Table(
        title="Estimates that allow for repeated looks and the choice of size",
        columns=[words("Quantity"), Column(name="Value")],
        rows=[
            row("Median-unbiased estimate", scale.write(found.median_unbiased)),
            row(f"{confidence(found.level)} interval", span(found.interval, scale.write)),
            row(f"p, {'two' if rule.sides == 2 else 'one'}-sided", p_value(p)),
        ],
        notes=[
            f"The effect is the {scale.in_a_sentence.described}. These combine the two stages, by the stage-wise "
            "ordering. Where the final test goes by the ordinary z, it can disagree with them, and the test decides.",
            *reasons([found.median_unbiased, found.interval]),
        ],
    )


def _named(look: LookRow) -> str:
    return look.review + {"past": "", "current": " (now)", "projected": " (projected)"}[look.bounds.status]


def rule_scale(plan: PlanOutline, rule: BoundariesRule) -> Scale:
    return scale_of(plan.endpoints[rule.endpoint]) if rule.effect_scale == "observed" else RISK_DIFFERENCE

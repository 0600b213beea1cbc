"""A rule's bounds on each scale, and what would be inferred from a result exactly on one."""

from collections.abc import Iterator

from app.checking.randomised.approximation import Approximation
from app.checking.results import Cell, CheckTable, Claim, Computed, TableColumn, TableRow, Unit
from app.plans.plan import Plan
from app.rules.bayesian.design import success_thresholds
from app.rules.bayesian.fields import BayesianRule
from app.rules.boundaries.design.words import level_notes
from app.rules.boundaries.fields import BoundariesRule
from app.stats.estimable import NotEstimable
from app.stats.sequential.inference import infer_at
from app.stats.sequential.orderings import Stop
from app.stats.sequential.scales import effect_at, nominal_p
from app.stats.statistic import Statistic

_SCALES: tuple[tuple[str, str, Unit], ...] = (
    ("bound-z", "z", "z"),
    ("bound-p", "nominal p", "p"),
    ("bound-effect", "effect", "effect"),
)
_MEASURES = {
    "difference": "difference in rates",
    "ratio": "relative risk",
    "odds-ratio": "odds ratio",
    "mean-difference": "difference in means",
    "hazard-ratio": "hazard ratio",
}


def bound_figure(normal: Approximation, claim: Claim) -> float | NotEstimable:
    look, kind = normal.sequential.numbers.index(claim.review or 0), claim.about.bound or "efficacy"
    found = _figure(normal, claim.figure, kind, look, claim.about.level or 0.95)
    return NotEstimable(f"this review has no {kind} bound") if found is None else found


def bound_tables(plan: Plan) -> Iterator[CheckTable]:
    for name, rule in plan.rules.items():
        if isinstance(rule, BoundariesRule):
            yield _boundaries_table(Approximation(plan, name))
        elif isinstance(rule, BayesianRule) and rule.after is None:
            yield _thresholds_table(plan, name, rule)


def _figure(normal: Approximation, figure: str, kind: str, look: int, level: float) -> float | NotEstimable | None:
    bounds = normal.bounds
    if figure == "alpha-spent":
        return (bounds.cumulative_harm_alpha if kind == "harm" else bounds.cumulative_alpha)[look]
    z: float | None = getattr(bounds.at(look), kind)
    if z is None or figure == "bound-z":
        return z
    if figure == "bound-p":
        return nominal_p(z, sides=1 if kind == "futility" else normal.rule.sides, for_harm=kind == "harm")
    statistic = normal.statistic(z, look)
    if figure == "adjusted-p":
        plain = Statistic(z, z, 1.0, 0.0, "mean-difference", "higher")
        inference = infer_at(normal.sequential.design, bounds, plain, look, normal.rule.ordering)
        return inference.p_harm if kind == "harm" else inference.p_benefit
    if isinstance(statistic, NotEstimable):
        return statistic
    return _effect(normal, figure, statistic, look, level, is_futile=kind == "futility")


def _effect(
    normal: Approximation, figure: str, statistic: Statistic, look: int, level: float, *, is_futile: bool
) -> float | NotEstimable:
    design = normal.sequential.design
    if figure == "bound-effect":
        return effect_at(statistic.z, statistic)
    if figure == "adjusted-mean":
        is_interim = look < len(design.schedule) - 1
        corridor = normal.bounds.corridor(obey_futility=design.binding or (is_futile and is_interim))
        return effect_at(Stop.within(corridor, look, statistic.z, keep_later_looks=True).bias_adjusted_z(), statistic)
    inference = infer_at(design, normal.bounds, statistic, look, normal.rule.ordering, (1 - level) / 2)
    if figure == "adjusted-median":
        return inference.median_unbiased
    interval = inference.interval
    return interval if isinstance(interval, NotEstimable) else interval[figure == "interval-upper"]


def as_cell(value: float | NotEstimable | None) -> Cell:
    return value if value is None or isinstance(value, NotEstimable) else Computed(value=value)


def _boundaries_table(normal: Approximation) -> CheckTable:
    looks, plan = range(len(normal.bounds.fractions)), normal.plan
    kinds = [
        kind
        for kind in ("efficacy", "futility", "harm")
        if any(getattr(normal.bounds.at(look), kind) is not None for look in looks)
    ]
    shown = [(kind, *scale) for kind in kinds for scale in _SCALES]
    times = normal.sequential.design.spending_times
    rows = [
        TableRow(
            label=plan.reviews[number - 1].name,
            cells=[
                as_cell(normal.bounds.fractions[look]),
                *([as_cell(times[look])] if times else []),
                *(as_cell(_figure(normal, figure, kind, look, 0.95)) for kind, figure, _, _ in shown),
                as_cell(normal.bounds.cumulative_alpha[look]),
            ],
        )
        for look, number in enumerate(normal.sequential.numbers)
    ]
    return CheckTable(
        topic="bounds",
        title=f"The bounds of “{normal.name}” on each scale",
        method="quadrature",
        rows_are="Review",
        columns=[
            TableColumn(name="Information", unit="rate"),
            *([TableColumn(name="Spending time", unit="rate")] if times else []),
            *(TableColumn(name=kind.capitalize(), note=note, unit=unit) for kind, _, note, unit in shown),
            TableColumn(name="Alpha spent", note=f"of {normal.sequential.design.alpha:g}", unit="p"),
        ],
        rows=rows,
        notes=[
            "Positive z favours treatment.",
            f"An effect is the {_MEASURES[normal.measure]}, treatment against control, that would fall on the bound "
            "if its standard error were the one that the plan expects.",
            *level_notes(plan, normal.name),
        ],
    )


def _thresholds_table(plan: Plan, name: str, rule: BayesianRule) -> CheckTable:
    success = success_thresholds(plan, rule)
    futility = dict.fromkeys(plan.interims_testing("futility") * bool(rule.futility_below), rule.futility_below)
    return CheckTable(
        topic="bounds",
        title=f"The thresholds of “{name}”",
        method="formula",
        rows_are="Review",
        columns=[
            TableColumn(name="Success", note="posterior probability above", unit="chance"),
            TableColumn(name="Futility", note="predictive probability below", unit="chance"),
        ],
        rows=[
            TableRow(label=plan.reviews[n - 1].name, cells=[as_cell(success.get(n)), as_cell(futility.get(n))])
            for n in sorted({*success, *futility})
        ],
    )

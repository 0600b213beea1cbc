"""What would give the bounds or the size that a document prints, where the plan's rule does not."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from app.endpoints.open import design_of
from app.rules.base.bounds import Bound
from app.rules.base.characteristics.stated import Alternatives, Recompute, StatedFigure
from app.rules.boundaries.characteristics.approximation import NormalApproximation
from app.rules.boundaries.characteristics.bounds import BOUND_FIGURES, bound_figure
from app.rules.boundaries.characteristics.size import required_size
from app.stats.estimable import NotEstimable

_METHODS: dict[str, dict[str, str | float]] = {
    "the classical O'Brien-Fleming shape": {"method": "unified", "p": 1},
    "Lan-DeMets spending of the O'Brien-Fleming type": {"method": "lan-demets-obrien-fleming"},
    "Pocock's constant bound": {"method": "unified", "p": 0.5},
    "Lan-DeMets spending of the Pocock type": {"method": "lan-demets-pocock"},
    **{f"the Wang-Tsiatis shape with Δ = {1 - p:g}": {"method": "unified", "p": p} for p in (0.9, 0.8, 0.75, 0.6)},
    **{f"power spending with ρ = {rho}": {"method": "kim-demets", "rho": rho} for rho in (1, 2, 3)},
    **{f"Hwang-Shih-DeCani spending with γ = {g}": {"method": "hwang-shih-decani", "gamma": g} for g in (-4, -2, 1)},
    "the Haybittle-Peto rule": {"method": "haybittle-peto", "z": 3},
}
_UNSET = dict.fromkeys(Bound.model_fields)
_LEVELS = [step / 200 for step in range(100, 200)]


def other_bounds(normal: NormalApproximation, first: StatedFigure) -> Alternatives:
    """Yield other designs, and then the same at round fractions, which a document's own sizes only come close to."""
    yield from _other_designs(normal, first)
    fractions = normal.sequential.design.fractions[:-1]
    rounded = tuple(round(fraction, 2) for fraction in fractions)
    if rounded != fractions:
        moved, where = replace(normal, information=rounded), ", ".join(f"{100 * each:g}%" for each in rounded)
        yield f"Looks at exactly {where} of the information give what is printed.", partial(bound_figure, moved)
        for text, value in _other_designs(moved, first) if BOUND_FIGURES[first.figure].family == "bound" else ():
            yield f"{text} That is with the looks at exactly {where} of the information.", value


def other_sizes(normal: NormalApproximation) -> Alternatives:
    def under(changed: NormalApproximation, power: float | None = None, share: float = 1) -> Recompute:
        def value(stated: StatedFigure) -> float | NotEstimable:
            size = required_size(changed, power or stated.about.power)
            return size if isinstance(size, NotEstimable) else share * size

        return value

    plan = normal.plan
    yield "What is printed is the size of one arm.", under(normal, share=0.5)
    maximum = normal.sequential.maximum if normal.rule.looks else normal.rule.maximum
    plain = _changed(normal, looks={}, maximum=maximum, spending_time="information").plan
    single = plain.model_copy(update={"reviews": plan.reviews[-1:]})
    yield "What is printed is the size of a trial with one analysis.", under(NormalApproximation(single, normal.name))
    for test, endpoint in design_of(normal.endpoint).other_tests().items():
        endpoints = {**plan.endpoints, normal.rule.endpoint: endpoint}
        changed = NormalApproximation(plan.model_copy(update={"endpoints": endpoints}), normal.name)
        yield f"The formula for `test: {test}` gives what is printed.", under(changed)
    for power in (0.8, 0.85, 0.9, 0.95):
        yield f"What is printed is the size for {100 * power:g}% power.", under(normal, power)


def _changed(normal: NormalApproximation, **fields: object) -> NormalApproximation:
    rules = {**normal.plan.rules, normal.name: normal.rule.model_copy(update=fields)}
    return replace(normal, plan=normal.plan.model_copy(update={"rules": rules}))


def _other_designs(normal: NormalApproximation, first: StatedFigure) -> Alternatives:
    def under(**fields: object) -> Recompute:
        return partial(bound_figure, _changed(normal, **fields))

    rule, family = normal.rule, BOUND_FIGURES[first.figure].family
    if family == "interval":
        yield from _other_level(normal, first)
    for ordering in ("stage-wise", "likelihood-ratio", "sample-mean") if family != "bound" else ():
        yield f"The {ordering} ordering gives what is printed.", under(ordering=ordering)
    field = first.about.bound if first.about.bound and getattr(rule, first.about.bound) else "efficacy"
    for words, method in _METHODS.items() if field in rule.bounds and not rule.bounds[field].is_given else ():
        written = ", ".join(f"{key}: {value}" for key, value in method.items())
        text = f"What is printed comes from {words}, {{{written}}}, and not from the method that the plan names."
        yield text, under(**{field: getattr(rule, field).model_copy(update=_UNSET | method)})
    yield from _other_alphas(normal)
    if rule.futility:
        flipped = rule.futility.model_copy(update={"binding": not rule.futility.binding})
        binds = "binds" if flipped.binding else "does not bind"
        yield f"A futility bound that {binds} gives what is printed.", under(futility=flipped)


def _other_alphas(normal: NormalApproximation) -> Alternatives:
    if family := normal.plan.family_of(normal.name):
        most = family.highest_level(normal.name)
        text = f"An alpha of {most:g}, the most that the rule can hold in its family, gives what is printed."
        yield text, partial(bound_figure, replace(normal, level=most))
        return
    for alpha in (2 * normal.rule.alpha, normal.rule.alpha / 2):
        text = f"An alpha of {alpha:g} gives what is printed: one side may have been taken for two."
        yield text, partial(bound_figure, _changed(normal, alpha=alpha))


def _other_level(normal: NormalApproximation, first: StatedFigure) -> Alternatives:
    def at(level: float) -> Callable[[StatedFigure], float | NotEstimable]:
        return lambda stated: bound_figure(
            normal, replace(stated, about=stated.about.model_copy(update={"level": level}))
        )

    def reaches(level: float) -> bool:
        end = at(level)(first)
        return isinstance(end, NotEstimable) or (end >= first.value) == (first.figure == "interval-upper")

    nearest = bisect_left(_LEVELS, True, key=reaches)
    labelled, harm = first.about.level or 0.95, normal.rule.harm
    # A level with a round figure is the likelier, where the printed digits allow several.
    for level in sorted(_LEVELS[max(nearest - 3, 0) : nearest + 3], key=lambda level: round(level * 200) % 5 > 0):
        text = f"These are the ends of {100 * level:g}% intervals, not of {100 * labelled:g}% ones."
        if harm and harm.alpha and abs(1 - normal.alpha - harm.alpha - level) < 1e-9:
            text += f" That is what an alpha of {normal.alpha:g} for efficacy and {harm.alpha:g} for harm leave."
        yield text, at(level)

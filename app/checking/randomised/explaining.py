"""What would give the numbers that a document prints, where the plan's rules do not."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from app.checking.comparing import noise
from app.checking.randomised.approximation import Approximation
from app.checking.randomised.bounds import bound_figure
from app.checking.randomised.characteristics import VARIANTS, scenario_figure
from app.checking.randomised.figures import FAMILYWISE, FIGURES, REESTIMATION_FIGURES, SCENARIO_FIGURES, rule_of
from app.checking.randomised.running import Runner, Variant
from app.checking.randomised.scenarios import Truth, truth_of
from app.checking.randomised.sizes import reestimated, reestimation_figure, required_size
from app.checking.results import Claim, Computed
from app.plans.plan import Plan
from app.rules.blinded_reestimation.fields import BlindedReestimationRule
from app.stats.estimable import InvalidInput, NotEstimable

Value = Callable[[Claim], float | Computed | NotEstimable]
Alternatives = Iterator[tuple[str, Value]]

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
_UNSET = dict.fromkeys(("rho", "gamma", "cumulative", "p", "z"))
_LEVELS = [step / 200 for step in range(100, 200)]
_NEARBY = [sign * step / 1000 for step in range(1, 6) for sign in (1, -1)]


def explain(plan: Plan, runner: Runner, truths: dict[tuple[str, str], Truth], claims: Sequence[Claim]) -> str | None:
    """The first alternative under which every one of these claims holds."""
    first = claims[0]
    if first.figure in SCENARIO_FIGURES:
        alternatives = _other_variants(runner, truths)
    elif (
        first.figure in ("trigger", FAMILYWISE)
        or len({(rule_of(plan, each), each.about.information) for each in claims}) > 1
    ):
        return None
    elif first.figure in REESTIMATION_FIGURES:
        alternatives = _other_reestimations(plan, rule_of(plan, first), claims)
    elif first.figure == "required-size":
        alternatives = _other_sizes(Approximation(plan, rule_of(plan, first)))
    else:
        alternatives = _other_bounds(Approximation(plan, rule_of(plan, first), first.about.information), first)
    return next((text for text, value in alternatives if all(_holds(claim, value) for claim in claims)), None)


def _holds(claim: Claim, value: Value) -> bool:
    try:
        found = value(claim)
    except InvalidInput:
        return False
    if isinstance(found, Computed):
        return claim.admits(found.value, noise(found, FIGURES[claim.figure].unit, claim.about.runs))
    return not isinstance(found, NotEstimable) and claim.admits(found)


def _changed(normal: Approximation, **fields: object) -> Approximation:
    rules = {**normal.plan.rules, normal.name: normal.rule.model_copy(update=fields)}
    return replace(normal, plan=normal.plan.model_copy(update={"rules": rules}))


def _other_bounds(normal: Approximation, first: Claim) -> Alternatives:
    """A document often computes its bounds at round fractions, which its own sizes only come close to."""
    yield from _other_designs(normal, first)
    fractions = normal.sequential.design.fractions[:-1]
    rounded = tuple(round(fraction, 2) for fraction in fractions)
    if rounded != fractions:
        moved, where = replace(normal, information=rounded), ", ".join(f"{100 * each:g}%" for each in rounded)
        yield f"Looks at exactly {where} of the information give what is printed.", partial(bound_figure, moved)
        for text, value in _other_designs(moved, first) if FIGURES[first.figure].family == "bound" else ():
            yield f"{text} That is with the looks at exactly {where} of the information.", value


def _other_designs(normal: Approximation, first: Claim) -> Alternatives:
    def under(**fields: object) -> Value:
        return partial(bound_figure, _changed(normal, **fields))

    rule, family = normal.rule, FIGURES[first.figure].family
    if family == "interval":
        yield from _other_level(normal, first)
    for ordering in ("stage-wise", "likelihood-ratio", "sample-mean") if family != "bound" else ():
        yield f"The {ordering} ordering gives what is printed.", under(ordering=ordering)
    field = first.about.bound if first.about.bound and getattr(rule, first.about.bound) else "efficacy"
    for words, method in _METHODS.items():
        written = ", ".join(f"{key}: {value}" for key, value in method.items())
        text = f"What is printed comes from {words}, {{{written}}}, and not from the method that the plan names."
        yield text, under(**{field: getattr(rule, field).model_copy(update=_UNSET | method)})
    yield from _other_alphas(normal)
    if rule.futility:
        flipped = rule.futility.model_copy(update={"binding": not rule.futility.binding})
        binds = "binds" if flipped.binding else "does not bind"
        yield f"A futility bound that {binds} gives what is printed.", under(futility=flipped)


def _other_alphas(normal: Approximation) -> Alternatives:
    if family := normal.plan.family_of(normal.name):
        most = family.highest_level(normal.name)
        text = f"An alpha of {most:g}, the most that the rule can hold in its family, gives what is printed."
        yield text, partial(bound_figure, replace(normal, level=most))
        return
    for alpha in (2 * normal.rule.alpha, normal.rule.alpha / 2):
        text = f"An alpha of {alpha:g} gives what is printed: one side may have been taken for two."
        yield text, partial(bound_figure, _changed(normal, alpha=alpha))


def _other_level(normal: Approximation, first: Claim) -> Alternatives:
    def at(level: float) -> Callable[[Claim], float | NotEstimable]:
        return lambda claim: bound_figure(normal, replace(claim, about=claim.about.model_copy(update={"level": level})))

    def reaches(level: float) -> bool:
        end = at(level)(first)
        return isinstance(end, NotEstimable) or (end >= first.value) == (first.figure == "interval-upper")

    nearest = bisect_left(_LEVELS, True, key=reaches)
    stated, harm = first.about.level or 0.95, normal.rule.harm
    # A level with a round figure is the likelier, where the printed digits allow several.
    for level in sorted(_LEVELS[max(nearest - 3, 0) : nearest + 3], key=lambda level: round(level * 200) % 5 > 0):
        text = f"These are the ends of {100 * level:g}% intervals, not of {100 * stated:g}% ones."
        if harm and abs(1 - normal.alpha - harm.alpha - level) < 1e-9:
            text += f" That is what an alpha of {normal.alpha:g} for efficacy and {harm.alpha:g} for harm leave."
        yield text, at(level)


def _other_reestimations(plan: Plan, name: str, claims: Sequence[Claim]) -> Alternatives:
    is_rate = plan.endpoints[plan.rules_of(BlindedReestimationRule)[name].endpoint].type == "binary"

    def shifted(shift: float) -> Value:
        return lambda claim: reestimation_figure(plan, name, claim, min(max((claim.about.pooled or 0) + shift, 0), 1))

    def field(which: str, share: float = 1) -> Value:
        def value(claim: Claim) -> float | NotEstimable:
            found = reestimated(plan, name, claim.about.pooled or 0, claim.review)
            return found if isinstance(found, NotEstimable) else share * float(getattr(found, which))

        return value

    yield "What is printed is the size before the rule's minimum and maximum apply.", field("required")
    yield "What is printed is the number to enrol, with the allowance for loss.", field("enrolled")
    yield "What is printed is the number with an outcome, before the allowance for loss.", field("evaluable")
    yield "What is printed is the size of one arm.", field("evaluable", 0.5)
    for shift in _NEARBY if is_rate else ():
        pooled = {claim.about.pooled or 0 for claim in claims}
        where = f"of {100 * (min(pooled) + shift):.6g}%" if len(pooled) == 1 else f"moved by {100 * shift:+g} points"
        yield f"A pooled rate {where} gives what is printed.", shifted(shift)


def _other_sizes(normal: Approximation) -> Alternatives:
    def under(changed: Approximation, power: float | None = None, share: float = 1) -> Value:
        def value(claim: Claim) -> float | NotEstimable:
            size = required_size(changed, power or claim.about.power)
            return size if isinstance(size, NotEstimable) else share * size

        return value

    plan = normal.plan
    yield "What is printed is the size of one arm.", under(normal, share=0.5)
    maximum = normal.sequential.maximum if normal.rule.looks else normal.rule.maximum
    plain = _changed(normal, looks={}, maximum=maximum, spending_time="information").plan
    single = plain.model_copy(update={"reviews": plan.reviews[-1:]})
    yield "What is printed is the size of a trial with one analysis.", under(Approximation(single, normal.name))
    for test in ("wald", "score") if normal.endpoint.type == "binary" else ():
        endpoints = {**plan.endpoints, normal.rule.endpoint: normal.endpoint.model_copy(update={"test": test})}
        changed = Approximation(plan.model_copy(update={"endpoints": endpoints}), normal.name)
        yield f"The formula for `test: {test}` gives what is printed.", under(changed)
    for power in (0.8, 0.85, 0.9, 0.95):
        yield f"What is printed is the size for {100 * power:g}% power.", under(normal, power)


def _other_variants(runner: Runner, truths: dict[tuple[str, str], Truth]) -> Alternatives:
    def under(variant: Variant) -> Value:
        def value(claim: Claim) -> Computed | NotEstimable:
            truth = truth_of(truths, claim)
            assert truth is not None
            return scenario_figure(runner, truth, claim.figure, claim.review, variant)

        return value

    for variant, words in VARIANTS.items():
        obeyed = ", with futility obeyed" if variant == "applied" else ""
        yield f"What is printed is the figure {words}{obeyed}.", under(variant)

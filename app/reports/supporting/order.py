"""The order of testing."""

from app.analysis.supporting.results import Ordered, Tested
from app.plans.analyses.comparing import OrderAnalysis
from app.plans.plan import Plan
from app.reports.document import Column, Row, Table, Verdict, row, words
from app.reports.numbers import stated_percent, z_value
from app.reports.supporting.account import Account, listed
from app.reports.supporting.effects import evidence, method_notes, named_estimate, side_text

_STATUS = {"shown": "Shown", "not-shown": "Not shown", "exploratory": "Exploratory", "waiting": "Not yet decided"}
_HOW = "A step counts only if all before it are shown."
_ONCE = "One without a rule of its own is decided once, at the last review, with no allowance for earlier looks."


def order(plan: Plan, analysis: OrderAnalysis, found: Ordered) -> Account:
    effects = [step.effect for step in found.steps]
    populations = listed(dict.fromkeys(step.population for step in found.steps))
    arms = [Column(name=effects[0].arm), Column(name=plan.control.name)]
    table = Table(
        title=f"The steps ({populations})",
        columns=[words("Step"), words("Result"), *arms, words("Effect (95% interval)"), words("Test")],
        rows=[_row(plan, number, step) for number, step in enumerate(found.steps, start=1)],
        notes=list(dict.fromkeys([_HOW, *[_ONCE] * bool(analysis.endpoints()), *method_notes(effects)])),
    )
    return Account("The order of testing", lambda: [table])


def order_verdict(plan: Plan, found: Ordered) -> Verdict:
    shown = sum(step.status == "shown" for step in found.steps)
    headline = f"In the order of testing, {shown} of {len(found.steps)} steps {'is' if shown == 1 else 'are'} shown"
    if not (rest := found.steps[shown:]):
        return Verdict(tone="good", headline=headline)
    step, follows = f"Step {shown + 1} ({_aim(plan, rest[0])})", ", so what follows it is exploratory" * (len(rest) > 1)
    text = f"{step} is not yet decided." if rest[0].status == "waiting" else f"{step} is not shown{follows}."
    return Verdict(tone="plain", headline=headline, sentences=[text])


def _row(plan: Plan, number: int, step: Tested) -> Row:
    sides = (side_text(step.effect, side) for side in (step.effect.treatment, step.effect.control))
    return row(f"{number}. {_aim(plan, step)}", _STATUS[step.status], *sides, named_estimate(step.effect), _test(step))


def _aim(plan: Plan, step: Tested) -> str:
    return f"{plan.all_endpoints[step.endpoint].label}: {'non-inferiority' if step.effect.margin else 'superiority'}"


def _test(step: Tested) -> str:
    """A rule that is not judged today has no level to reach."""
    is_set = step.standard.tests_benefit and (step.standard.set_by != "convention" or bool(step.effect.conclusion))
    if step.effect.posterior:
        return f"Posterior {evidence(step.effect)}" + f", needs over {stated_percent(step.standard.threshold)}" * is_set
    return f"z {z_value(step.effect.z)}" + f", needs {z_value(step.standard.efficacy_z)}" * is_set

"""The order of testing."""

from app.analysis.supporting.results import Ordered, TestedStep
from app.document.answers import AnalysisSection
from app.document.blocks import Column, Row, Table, Verdict, row, words
from app.document.numbers import chance, listed, stated_percent, z_value
from app.plans.analyses.comparing import OrderAnalysis
from app.plans.plan import Plan
from app.plans.terms import step_names
from app.reports.supporting.effects import arm_names, evidence, method_notes, named_estimate, side_texts
from app.rules.base.report.cautions import Cautions, qualified
from app.rules.base.report.history import amendments_to, harm_since_the_claim, is_contested

_STATUS = {"shown": "Shown", "not-shown": "Not shown", "exploratory": "Exploratory", "waiting": "Not yet decided"}
_HOW = "A step counts only if all before it are shown."
_ONCE = (
    "One without a rule of its own is tested once, when the trial ends, at a level that allows for the earlier looks."
)
_EARLIER = "A step that an earlier review decided has that review's test, beside today's counts and effect."


def order(plan: Plan, analysis: OrderAnalysis, found: Ordered) -> AnalysisSection:
    effects = [step.effect for step in found.steps]
    populations = listed(dict.fromkeys(step.population for step in found.steps))
    arms = [Column(name=name) for name in arm_names(plan, effects[0].arm)]
    notes = [_HOW, _ONCE] if analysis.endpoints() else [_HOW]
    if any(step.decided_at for step in found.steps):
        notes.append(_EARLIER)
    table = Table(
        title=f"The steps ({populations})",
        columns=[words("Step"), words("Result"), *arms, words("Effect (95% interval)"), words("Test")],
        rows=[_row(plan, number, step) for number, step in enumerate(found.steps, start=1)],
        notes=list(dict.fromkeys([*notes, *method_notes(effects)])),
    )
    return AnalysisSection("The order of testing", lambda: [table])


def order_verdict(plan: Plan, analysis: OrderAnalysis, found: Ordered, cautions: Cautions) -> Verdict:
    steps, names = found.steps, step_names(plan, analysis)
    shown = sum(step.status == "shown" for step in steps)
    first_open = next((place for place, step in enumerate(steps) if step.status != "shown"), len(steps))
    sentences = []
    if rest := steps[first_open:]:
        step = f"Step {first_open + 1} ({_aim(plan, rest[0])})"
        is_cut = len(rest) > 1 and all(each.status != "shown" for each in rest)
        follows = ", so what follows it is exploratory" if is_cut else ""
        sentences.append(
            f"{step} is not yet decided." if rest[0].status == "waiting" else f"{step} is not shown{follows}."
        )
        account = cautions.state.drawn_on[names[first_open]]
        if account.test.is_dropped:
            sentences.append("The arm has been dropped, and is tested no more.")
        elif not (account.test.has_thresholds or cautions.state.level(account).most):
            sentences.append("No alpha is left for it, so it is not tested.")
    for number, (name, each) in enumerate(zip(names, analysis.steps, strict=True), start=1):
        if each.rule is None and number <= first_open + 1:
            sentences += [f"Step {number}: {sentence}" for sentence in amendments_to(cautions.state, name)]
    accounts = [cautions.state.drawn_on[name] for name in names]
    for number, account in enumerate(accounts, start=1):
        sentences += harm_since_the_claim(cautions.state, account, f"Step {number}")
    reached = [name for place, name in enumerate(names) if place <= first_open or steps[place].status == "shown"]
    doubts = cautions.beside(cautions.state.drawn_on[name] for name in reached)
    doubts += [
        f"Step {number}: {step.effect.caution}"
        for number, (step, each) in enumerate(zip(steps, analysis.steps, strict=True), start=1)
        # A step with a rule has the caution beside that rule's own verdict.
        if step.status == "shown" and each.rule is None and step.effect.caution
    ]
    which = f" for {analysis.treatment}" if len(plan.treatments) > 1 else ""
    return Verdict(
        tone=qualified("notice" if any(map(is_contested, accounts)) else "plain" if rest else "good", doubts),
        headline=f"In the order of testing{which}, {shown} of {len(steps)} steps {'is' if shown == 1 else 'are'} shown",
        sentences=[*sentences, *doubts],
    )


def _row(plan: Plan, number: int, step: TestedStep) -> Row:
    sides = side_texts(plan, step.effect)
    return row(f"{number}. {_aim(plan, step)}", _STATUS[step.status], *sides, named_estimate(step.effect), _test(step))


def _aim(plan: Plan, step: TestedStep) -> str:
    return f"{plan.all_endpoints[step.endpoint].label}: {step.effect.null.words.test}"


def _test(step: TestedStep) -> str:
    """Write a step's z or posterior probability, with what it needs to reach.

    A rule that is not judged today has no level to reach.
    """
    is_set = step.standard.tests_benefit and (step.standard.set_by != "convention" or bool(step.effect.conclusion))
    if step.probability is not None or step.effect.posterior:
        found = evidence(step.effect) if step.probability is None else chance(step.probability, 2)
        test, needs = f"Posterior {found}", f"over {stated_percent(step.standard.threshold)}"
    else:
        test, needs = f"z {z_value(step.effect.z)}", z_value(step.standard.efficacy_z)
    if step.decided_at:
        return f"{test} at “{step.decided_at}”, needed {needs}" if is_set else f"{test} at “{step.decided_at}”"
    return f"{test}, needs {needs}" if is_set else test

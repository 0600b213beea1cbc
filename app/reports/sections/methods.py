"""The plan's rules in words, the data checks, and where the numbers came from."""

from collections.abc import Iterator

from app.analysis.open_analysis import OpenResults
from app.analysis.results import Results
from app.document.blocks import Block, Bullets, Heading, Paragraph, Row, Table, row, words
from app.document.numbers import stated_percent
from app.endpoints.open import margin_text
from app.plans import designs
from app.plans.plan import Plan
from app.plans.reestimating import size_limits
from app.plans.rules import (
    BayesianRule,
    BlindedReestimationRule,
    Bound,
    BoundariesRule,
    FisherRule,
    PooledRateRule,
    PromisingZoneRule,
)
from app.reports import diagnostic
from app.reports.family_words import families_in_words, level_in_words, timing_in_words
from app.reports.sections.verdicts import subject_of

CONVENTIONS = "Halves round away from zero, and quartiles are those of SAS's default definition."


def rules_in_words(plan: Plan) -> list[str]:
    if plan.diagnostic:
        return diagnostic.in_words(plan.diagnostic)
    return [*(_in_words(plan, name) for name in plan.rules), *families_in_words(plan)]


def _in_words(plan: Plan, name: str) -> str:
    match rule := plan.rules[name]:
        case BoundariesRule():
            return _boundaries(plan, name, rule)
        case BayesianRule():
            return _bayesian(plan, rule)
        case BlindedReestimationRule():
            return _reestimation(plan, rule)
        case PooledRateRule():
            limits = ", then ".join(map(stated_percent, rule.limit))
            label = plan.endpoints[rule.endpoint].label
            return f"{label}: a pooled rate of {limits}, or worse, asks the board to consider stopping."
        case PromisingZoneRule():
            low, high = map(stated_percent, rule.zone)
            return (
                f"At the last interim review, conditional power from {low} to {high} raises the size, up to "
                f"{rule.maximum:,}, until it reaches {stated_percent(rule.target_power)} (Mehta and Pocock). "
                f"The final test is the {rule.test} one."
            ) + (f" Raised sizes are multiples of {rule.step:,}." if rule.step > 1 else "")
        case FisherRule():
            events = "; ".join(group.label for group in rule.events)
            return f"Fisher's exact test, two-sided at {rule.alpha:g} with a Bonferroni division, compares: {events}."


def _boundaries(plan: Plan, name: str, rule: BoundariesRule) -> str:
    endpoint, schedule = plan.endpoints[rule.endpoint], designs.sequential(plan, name).design.schedule
    aim = f"non-inferiority within {margin_text(endpoint)}" if endpoint.margin else "efficacy"
    how = (
        f"by {bound_in_words(rule.efficacy)}"
        if any(look.tests.efficacy for look in schedule[:-1])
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


def _bayesian(plan: Plan, rule: BayesianRule) -> str:
    prior = " and ".join(f"{name.replace('_', ' ')} N({each.mean:g}, {each.sd:g}²)" for name, each in rule.prior)
    thresholds = ", then ".join(f"{threshold:g}" for threshold in rule.success)
    text = (
        f"{subject_of(plan, rule)}: a Bayesian logistic model, by quadrature, with the priors {prior}. "
        f"Success is a posterior probability of benefit above {thresholds}."
    )
    if rule.futility_below:
        text += f" Futility is a predictive probability below {rule.futility_below:g}."
    if rule.after:
        text += f" It is tested only once “{subject_of(plan, plan.rules_of(BayesianRule)[rule.after])}” succeeds."
    return text


def _reestimation(plan: Plan, rule: BlindedReestimationRule) -> str:
    cap = f" and at most {rule.maximum:,}" if rule.maximum else ""
    return (
        f"{plan.endpoints[rule.endpoint].label}: the size is re-estimated from pooled data, without the key, for "
        f"{stated_percent(rule.power)} power, with at least {size_limits(plan, rule).floor:,}{cap} subjects. "
        f"A new size {'is automatic' if rule.automatic else 'needs the board and the sponsor to agree'}."
    )


def bound_in_words(bound: Bound) -> str:
    return {
        "lan-demets-obrien-fleming": "Lan-DeMets spending of the O'Brien-Fleming type",
        "lan-demets-pocock": "Lan-DeMets spending of the Pocock type",
        "kim-demets": f"Kim-DeMets spending with rho {bound.rho or 0:g}",
        "hwang-shih-decani": f"Hwang-Shih-DeCani spending with gamma {bound.gamma or 0:g}",
        "user": "the spending that the plan lists",
        "unified": f"a unified-family shape with P = {bound.p or 0:g}",
        "haybittle-peto": "the Haybittle-Peto rule",
    }[bound.method]


def open_methods(plan: Plan, results: OpenResults) -> Iterator[Block]:
    names = ", ".join(name.replace("-", " ").replace("reestimation", "re-estimation") for name in plan.open)
    opened = f" The plan also opens: {names}." if names else ""
    yield Paragraph(text=f"This report was computed without the key.{opened} {CONVENTIONS}")
    columns = row("Columns of the subject table read", ", ".join(plan.open_columns()))
    yield _provenance([*_software(results), columns, row("SHA-256 of dates, sites and baseline", results.data_sha256)])


def closed_methods(plan: Plan, results: Results, supporting: list[Block]) -> Iterator[Block]:
    yield Heading(text="Data checks")
    if results.findings:
        rows = [row(finding.place, finding.problem, finding.remedy) for finding in results.findings]
        yield Table(
            title="Findings that did not block the analysis",
            columns=[words("Where"), words("Finding"), words("What follows")],
            rows=rows,
        )
    else:
        yield Paragraph(text="The checks found nothing.")
    yield Heading(text="Methods")
    yield Bullets(items=[*rules_in_words(plan), CONVENTIONS])
    yield from supporting
    files = [
        row(f"SHA-256 of {file.name}", file.sha256) for file in [results.provenance.plan, *results.provenance.files]
    ]
    yield _provenance([*_software(results.open), *files, row("SHA-256 of the key, as used", results.key_sha256)])


def _software(results: OpenResults) -> list[Row]:
    version = [] if results.plan_version is None else [row("Plan", f"Version {results.plan_version}")]
    return [row("Software", results.software), *version]


def _provenance(rows: list[Row]) -> Table:
    return Table(title="Provenance", columns=[words("Item"), words("Value")], rows=rows)

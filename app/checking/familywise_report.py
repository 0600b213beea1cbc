"""The familywise error as the check shows it: a table, and a warning where claims of benefit share no alpha."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from app.checking.familywise import Familywise
from app.checking.sharing import Hypothesis, PlainStep, dropped_rules
from app.rules.base.characteristics.results import CheckFinding, CheckTable, Computed, Method, TableColumn, TableRow
from app.rules.base.fields import ComparisonRule
from app.stats.estimable import NotEstimable

# Separate levels that add up to no more than this have been split on purpose.
_USUAL_ALPHA = 0.025
_ROUNDING = 1e-9


def familywise_tables(error: Familywise) -> Iterator[CheckTable]:
    """Yield the table of the familywise error, unless the plan has one hypothesis, whose type I error it is."""
    if len({hypothesis for pool in error.pools for hypothesis in pool.hypotheses}) < 2:
        return
    parts = [(pool.label, replace(error, pools=[pool])) for pool in error.pools] if len(error.pools) > 1 else []
    whole = "all claims together" if parts else error.pools[0].label
    rows = [
        TableRow(label=label[0].upper() + label[1:], cells=[part.with_no_benefit, part.limit])
        for label, part in [*parts, (whole, error)]
    ]
    yield CheckTable(
        topic="characteristics",
        title="The familywise error: the chance of any false claim of benefit",
        method=_method(error, rows),
        rows_are="Claims",
        columns=[
            TableColumn(name="Familywise error", note="if no treatment has any benefit", unit="chance"),
            TableColumn(name="Upper limit", note="whichever hypotheses are true", unit="chance"),
        ],
        rows=rows,
        notes=[*_correlations(error), *_assumptions(error)],
    )


def unshared_alpha(error: Familywise) -> Iterator[CheckFinding]:
    """Yield a finding if the plan's hypotheses lie in several pools."""
    if len(error.pools) < 2:
        return
    found, limit = error.with_no_benefit, error.limit
    is_split = isinstance(limit, Computed) and limit.value <= _USUAL_ALPHA + _ROUNDING
    sentences = [f"No alpha passes between {_listed([pool.label for pool in error.pools])}."]
    if isinstance(found, NotEstimable):
        sentences.append(f"Their familywise error cannot be computed, because {found.reason}.")
    else:
        sentences.append(f"If no treatment has any benefit, the one-sided familywise error is {found.value:.4f}.")
        sentences += _correlations(error)
    if isinstance(limit, Computed):
        sentences.append(
            f"Whatever the correlations, and whichever hypotheses are true, it is at most {limit.value:.4f}."
        )
    sentences.append(
        "To share one alpha, list boundaries rules under `families`, or put the rules in a `testing-order`."
    )
    yield CheckFinding(
        kind="other-model" if is_split else "type-one-error",
        headline="Rules that claim benefit share no alpha",
        sentences=sentences,
    )


def _method(error: Familywise, rows: Sequence[TableRow]) -> Method:
    if any(isinstance(cell, Computed) and cell.standard_error for row in rows for cell in row.cells):
        return "simulation"
    first = [each for pool in error.pools for each in pool.first if not isinstance(each, PlainStep)]
    methods = (error.characteristics.rules[name].error_method for name in first)
    return next((method for method in methods if method != "formula"), "formula")


def _correlations(error: Familywise) -> Iterator[str]:
    for cluster in error.clusters:
        if len(cluster) > 1:
            yield (
                f"The statistics of {_listed([_named(each) for each in cluster])} are of one endpoint, and have the "
                "correlation that their shared subjects give."
            )
    if len(error.clusters) > 1:
        yield (
            "Where the plan does not give a correlation, as between two endpoints, the statistics are taken to be "
            "independent. A positive correlation would lower the error."
        )


def _assumptions(error: Familywise) -> Iterator[str]:
    counted = {hypothesis for pool in error.pools for hypothesis in pool.hypotheses}
    rules = [rule for name, rule in error.characteristics.rules.items() if name in counted]
    yield "Errors are one-sided, with non-binding futility ignored. The upper limit holds whatever the correlations."
    yield from dict.fromkeys(rule.statistic_note for rule in rules if rule.statistic_note)
    if any(len(pool.hypotheses) > 1 and pool.family_level is None for pool in error.pools):
        yield "A later step of a testing order, or a gated rule, claims nothing until those before it succeed."
    yield from dict.fromkeys(rule.error_note for rule in rules if rule.error_note)
    for name in dropped_rules(error.plan):
        yield f"The arm of “{name}” has been dropped. The limit allows for its past looks, and the error does not."
    for name in error.plan.rules_of(ComparisonRule):
        if name not in counted:
            yield f"The rule “{name}” is left out, since it is judged only if the board recommends stopping."


def _named(hypothesis: Hypothesis) -> str:
    if isinstance(hypothesis, PlainStep):
        return f"the step on “{hypothesis.endpoint}” for {hypothesis.arm}"
    return f"“{hypothesis}”"


def _listed(names: Sequence[str]) -> str:
    return f"{', '.join(names[:-1])} and {names[-1]}"

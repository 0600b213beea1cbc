"""The script: this review's data and results first, then only the functions that they need."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from textwrap import indent

import app
from app.analysis.history.carried import ledger_of
from app.analysis.masking import masked_plan
from app.analysis.results import Results
from app.document.r_syntax import Call, heading, unchecked
from app.plans.plan import Plan
from app.reports.ledger.showing import shows_efficacy
from app.reports.r_script import diagnostic, endpoints, rules, sequential
from app.reports.r_script.levels import levels
from app.reports.r_script.record import LedgerRecord

_OPENING = """\
# CLOSED: this file holds unblinded results. Keep it as you would the closed report.
#
# Run it with Rscript. It recomputes the review's statistics and bounds from the summary data below, prints them beside
# Interlock's, and ends with an error if any differ. It uses the packages rpact and survival where they have the method.
# It does not check how the summary data was derived from the trial's files, nor estimates and their intervals.
# Positive z favours treatment: `sign` is -1 where lower is better.
"""


def r_script(plan: Plan, results: Results) -> str:
    """`plan` is as written. The script is closed content, and under a mask it knows the arms only as A and B."""
    record = LedgerRecord(ledger_of(results, plan), is_imported=not results.ledger)
    calls = list(_calls(masked_plan(plan) if results.mask in ("masked", "weak") else plan, results, record))
    body = indent("\n".join(("\n" if each.source.startswith("heading") else "") + each.source for each in calls), "  ")
    needed = dict.fromkeys(["verdicts", *(name for each in calls for name in each.needs)])
    functions = [_function_files()[name].read_text(encoding="ascii") for name in needed]
    return "\n".join([_OPENING, f"review <- function() {{{body}\n}}\n", *functions, "review()\nconclude()\n"])


@cache
def _function_files() -> dict[str, Path]:
    """Find the script's own functions, and those of every kind."""
    return {file.stem: file for file in Path(app.__file__).parent.glob("*/*/functions/*.R")}


def _calls(plan: Plan, results: Results, record: LedgerRecord) -> Iterator[Call]:
    blinded, closed = results.open, results.closed
    cutoff = f", cut-off {blinded.cutoff}" if blinded.cutoff else ""
    synthetic = ", synthetic data" if plan.synthetic else ""
    yield heading(f"{plan.title}: {blinded.occasion.name} ({blinded.software}{cutoff}{synthetic})")
    checks = [
        *endpoints.statistics(plan, closed),
        *(levels(record.state) if shows_efficacy(plan, results) else ()),
        *sequential.boundaries(plan, results, record),
        *rules.bayesian(plan, closed),
        *rules.reestimations(plan, results),
        *rules.pooled_rates(plan, closed),
        *rules.safety_tests(plan, closed),
        *diagnostic.primary_pair(plan, results, record),
    ]
    yield from checks or [unchecked("This review compares nothing and applies no rule.")]

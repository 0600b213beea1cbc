"""The script: this review's data and results first, then only the functions that they need."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from textwrap import indent

import app
from app.analysis.results import Results
from app.document.r_syntax import Call, heading, unchecked
from app.plans.plan import Plan
from app.reports.context import Reported, reported
from app.reports.r_script import endpoints
from app.reports.r_script.levels import levels
from app.rules.closed import r_checks_of

_OPENING = """\
# CLOSED: this file holds unblinded results. Keep it as you would the closed report.
#
# Run it with Rscript. It recomputes the review's statistics and bounds from the summary data below, prints them beside
# Interlock's, and ends with an error if any differ. It uses the packages rpact and survival where they have the method.
# It does not check how the summary data was derived from the trial's files, nor estimates and their intervals.
# Positive z favours treatment: `sign` is -1 where lower is better.
"""


def r_script(plan: Plan, results: Results) -> str:
    """Write the R script that checks a review's results.

    `plan` is as written. The script is closed content, and under a mask it knows the arms only as A and B.
    """
    calls = list(_calls(reported(plan, results)))
    body = indent("\n".join(("\n" if each.source.startswith("heading") else "") + each.source for each in calls), "  ")
    needed = dict.fromkeys(["verdicts", *(name for each in calls for name in each.needs)])
    functions = [_function_files()[name].read_text(encoding="ascii") for name in needed]
    return "\n".join([_OPENING, f"review <- function() {{{body}\n}}\n", *functions, "review()\nconclude()\n"])


@cache
def _function_files() -> dict[str, Path]:
    """Find the script's own functions, and those of every kind."""
    return {file.stem: file for file in Path(app.__file__).parent.glob("*/*/functions/*.R")}


def _calls(review: Reported) -> Iterator[Call]:
    plan, blinded, context = review.plan, review.results.open, review.context
    cutoff = f", cut-off {blinded.cutoff}" if blinded.cutoff else ""
    synthetic = ", synthetic data" if plan.synthetic else ""
    yield heading(f"{plan.title}: {blinded.occasion.name} ({blinded.software}{cutoff}{synthetic})")
    rules = r_checks_of(context, review.results.closed)
    checks = [
        *endpoints.statistics(
            plan, review.results.closed, [name for each in rules for name in each.endpoints_tested()]
        ),
        *(levels(context.record.state) if context.shows_efficacy else ()),
        *(check for each in rules for check in each.calls()),
    ]
    yield from checks or [unchecked("This review compares nothing and applies no rule.")]

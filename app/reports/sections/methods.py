"""The conventions, and where the numbers came from."""

from collections.abc import Iterator

from app.analysis.open_analysis import OpenResults
from app.document.blocks import Block, Paragraph, Row, Table, row, words
from app.plans.plan import Plan
from app.plans.withheld_parts import columns_shown

CONVENTIONS = "Halves round away from zero, and quartiles are those of SAS's default definition."


def counting_of_days(plan: Plan) -> list[str]:
    """Say how days are counted, if the plan states it."""
    if plan.reading.count_first_day is None:
        return []
    length = "their difference plus one day" if plan.reading.count_first_day else "their difference"
    return [
        f"The time from one date to another is {length}, and nothing dated after the day of the cut-off counts. "
        "Study days and days on treatment are calendar days, of which the first is day 1."
    ]


def open_methods(plan: Plan, results: OpenResults) -> Iterator[Block]:
    names = ", ".join(name.replace("-", " ").replace("reestimation", "re-estimation") for name in plan.open)
    opened = f" The plan also opens: {names}." if names else ""
    conventions = " ".join([CONVENTIONS, *counting_of_days(plan)])
    without = "the key" if plan.needs_a_key else "the outcomes"
    yield Paragraph(text=f"This report was computed without {without}.{opened} {conventions}")
    columns = row("Columns of the subject table read", ", ".join(columns_shown(plan)))
    hashed = [row("SHA-256 of dates, sites and baseline", results.data_sha256)] if results.data_sha256 else []
    yield provenance_table([*software_rows(results), columns, *hashed])


def software_rows(results: OpenResults) -> list[Row]:
    version = [] if results.plan_version is None else [row("Plan", f"Version {results.plan_version}")]
    return [row("Software", results.software), *version]


def provenance_table(rows: list[Row]) -> Table:
    return Table(title="Provenance", columns=[words("Item"), words("Value")], rows=rows)

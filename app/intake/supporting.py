"""The columns that the plan's supporting analyses and imputations read."""

from dataclasses import dataclass, replace
from typing import TypeVar

import pandas as pd

from app.endpoints.base.fields import AdverseEventEndpoint
from app.intake.laboratory import ABOVE, BELOW, signed_numbers
from app.intake.outcomes import RecordedOutcomes
from app.language.analyses import Need, Variable
from app.language.conditions import Condition
from app.language.reads import ADVERSE_EVENTS
from app.plans.analyses.describing import OfRows
from app.plans.plan import Plan
from app.plans.references import adjusting_variables, filled_in
from app.tables import outcomes
from app.tables.sources import Source, Sources
from app.tables.trial_data import SupportingData

Frame = TypeVar("Frame", pd.DataFrame, pd.Series)
_A_HAIR = 1e-7


def read_supporting(plan: Plan, sources: Sources, endpoints: RecordedOutcomes) -> SupportingData:
    reader = _Reader(sources)
    needs = [need for each in plan.analyses for need in each.needs()]
    needs += [need for model in plan.deciding_imputations.values() for need in model.needs()]
    recorded = {}
    for name, each in plan.supporting_endpoints.items():
        if isinstance(each, AdverseEventEndpoint):
            needs += [Need(ADVERSE_EVENTS, each.where)] if each.where else []
        else:
            needs += [Need(None, variable) for variable in adjusting_variables(each)]
            recorded[name], _ = endpoints.read(each)
    named = [(need.table, need.what, need.holds) for need in needs if isinstance(need.what, Variable)]
    variables = [(table, filled_in(plan, table, each)) for table, each, holds in named if holds is None]
    columns = {(table, variable.column, variable.type) for table, variable in variables}
    conditions = dict.fromkeys((need.table, need.what) for need in needs if isinstance(need.what, Condition))
    dates = [(each.table, each.date) for each in plan.analyses if isinstance(each, OfRows) and each.date]
    whose: dict[str | None, pd.Series] = {None: sources.roll.subjects.to_series()}
    return SupportingData(
        columns={key: reader.column(*key) for key in sorted(columns, key=str)},
        conditions={key: reader.indexed(key[0], reader.source(key[0]).sheet.meets(key[1])) for key in conditions},
        dates={(table, it.column): reader.dates(table, it.column) for table, it, holds in named if holds == "dates"},
        results={
            (table, it.column): reader.results(table, it.column) for table, it, holds in named if holds == "results"
        },
        whose=whose | {table: source.subject for table, source in sources.tables.items()},
        late={key: reader.late(*key) for key in dates},
        outcomes=recorded,
    )


@dataclass(frozen=True)
class _Reader:
    sources: Sources

    def source(self, table: str | None) -> Source:
        source = self.sources.subjects if table is None else self.sources.tables.get(table, self.sources.adverse_events)
        assert source is not None
        return source

    def indexed(self, table: str | None, values: Frame) -> Frame:
        return self.sources.roll.by_subject(values) if table is None else values

    def column(self, table: str | None, column: str, kind: str | None) -> pd.Series:
        sheet = self.source(table).sheet
        values = sheet.numbers(column, blocking=False).astype(float) if kind == "number" else sheet.categories(column)
        return self.indexed(table, values.mask(outcomes.unsettled(sheet, [column])))

    def dates(self, table: str | None, column: str) -> pd.DataFrame:
        sheet = self.source(table).sheet
        days, cells = sheet.dates(column), sheet.distinct(column)
        is_missing = cells.spread(cells.is_missing() | replace(sheet, findings=[]).missing_codes(column, ""))
        days["unreadable"] = sheet.text(column).where(days["earliest"].isna() & ~is_missing)
        return self.indexed(table, days.mask(outcomes.unsettled(sheet, [column]), axis="index"))

    def results(self, table: str | None, column: str) -> pd.DataFrame:
        sheet = self.source(table).sheet
        numbers = signed_numbers(sheet, column).astype(float).mask(outcomes.unsettled(sheet, [column]))
        cells = sheet.distinct(column)
        above, below, limits = (
            cells.spread(cells.values.str.contains(f"(?i)^(?:{signs})").to_numpy())
            for signs in (f"(?:{ABOVE})[^=]", f"(?:{BELOW})[^=]", f"{ABOVE}|{BELOW}|[≤≥]")
        )
        bound = numbers + (above.astype(int) - below.astype(int)) * _A_HAIR * numbers.abs().clip(lower=1)
        return self.indexed(table, pd.DataFrame({"value": numbers.mask(limits), "bound": bound}))

    def late(self, table: str | None, column: str) -> pd.Series:
        sheet, cutoff = self.source(table).sheet, self.sources.stated_cutoff
        late = sheet.dates(column)["earliest"] > (pd.Timestamp(cutoff) if cutoff else pd.NaT)
        sheet.note(late, column, "This comes after the cut-off.", "The row is left out.")
        return self.indexed(table, late)

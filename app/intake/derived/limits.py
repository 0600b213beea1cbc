"""The value that a derived time would have if it ran to the cut-off, so that an endpoint can be cut there exactly."""

import pandas as pd

from app.intake.derived import times
from app.intake.derived.codes import rounded
from app.intake.derived.workbench import Workbench
from app.plans import derived
from app.plans.derived_totals import AnyDerived
from app.tables.outcomes import UNKNOWN_OR_CODED, derived_limit


def limit_of(bench: Workbench, each: AnyDerived) -> pd.Series | None:
    """Return each row's limit, which is NaN where the value is no time. A copy or a multiple of a time keeps it."""
    if bench.cutoff is None:
        return None
    sheet = bench.sheet(each.target)
    limit = derived_limit(sheet, None)
    match each:
        case derived.Duration():
            return times.duration_at_cutoff(bench, each)
        case derived.StudyDay():
            return times.study_day_of_cutoff(bench, each)
        case derived.FirstKnown() if any(derived_limit(sheet, name).notna().any() for name in each.columns):
            for column in reversed(each.columns):
                limit = limit.where(sheet.holds(column, UNKNOWN_OR_CODED), derived_limit(sheet, column))
            return limit
        case derived.Cases() if any(derived_limit(sheet, case.column).notna().any() for case in each.cases):
            for case in reversed(each.cases):
                limit = limit.mask(sheet.meets(case.where), derived_limit(sheet, case.column))
            return limit
        case derived.Arithmetic() if len(each.add) == 1 and not each.subtract and not each.per and each.times > 0:
            return rounded(derived_limit(sheet, each.add[0]) * each.times)
    return None

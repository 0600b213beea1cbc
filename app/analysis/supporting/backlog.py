"""Forms, queries or cases for adjudication that are still outstanding at the cut-off."""

import pandas as pd

from app.analysis.supporting.dates import cutoff_of, dates_in
from app.analysis.supporting.displays import Backlog, Queue
from app.analysis.supporting.rows import Rows
from app.analysis.supporting.study import JudgedStudy
from app.intake.conduct import NOT_RECORDED
from app.plans.analyses.conduct import BacklogAnalysis
from app.tables.groups import POOLED, Arms, natural


def items_of(rows: Rows, analysis: BacklogAnalysis) -> pd.DataFrame:
    """Return a row for each item that had arisen by the cut-off.

    It has its `subject`, `site` and `part`, its `age` in days, and whether it `is_outstanding` and `is_overdue`.
    """
    study, table, cutoff, index = rows.study, analysis.table, cutoff_of(rows.study), rows.whose.index
    is_done = study.meets(analysis.done, table).loc[index]
    if analysis.done_date:
        done = dates_in(study, table, analysis.done_date, is_strict=True).earliest.loc[index]
        is_late = (done > cutoff) & study.data.cutoff_is_stated
        is_done = (is_done if analysis.done else done.notna()) & ~is_late
    age = (cutoff - dates_in(study, table, analysis.date).earliest.loc[index]).dt.days.clip(lower=0)
    columns = {
        "subject": rows.whose,
        "site": rows.spread(study.data.subjects["site"]),
        "part": rows.text(analysis.per).fillna(NOT_RECORDED) if analysis.per else None,
        "age": age,
        "is_outstanding": ~is_done,
        "is_overdue": ~is_done & (age > analysis.overdue_days),
    }
    return pd.DataFrame(columns)


def backlog(study: JudgedStudy, analysis: BacklogAnalysis) -> Backlog:
    rows = Rows(study, analysis)
    items, arms = items_of(rows, analysis), rows.arms_if_efficacy_is_shown

    def queue(name: str, part: pd.DataFrame, among: Arms) -> Queue:
        waiting = part[part["is_outstanding"]]
        return Queue(
            name=name,
            items=rows.rows_among(part["subject"], among),
            outstanding=rows.rows_among(waiting["subject"], among),
            overdue=rows.rows_among(part["subject"][part["is_overdue"]], among),
            longest=int(waiting["age"].max()) if waiting["age"].notna().any() else None,
        )

    names = study.levels(analysis.per, items["part"], analysis.table) if analysis.per else []
    sites = [queue(str(site), part, POOLED) for site, part in items.groupby("site")]
    return Backlog(
        population=rows.described_for(arms),
        overall=queue("All", items, arms),
        parts=[queue(name, items[items["part"] == name], arms) for name in names],
        sites=sorted(sites, key=lambda each: (-each.overdue.total, -each.outstanding.total, natural(each.name))),
        undated=int((items["is_outstanding"] & items["age"].isna()).sum()),
    )

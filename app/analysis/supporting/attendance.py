"""Visits done against those due."""

import pandas as pd

from app.analysis.deaths import death_records
from app.analysis.supporting.dates import cutoff_of, dates_in
from app.analysis.supporting.displays import Attendance, VisitsDue
from app.analysis.supporting.rows import Rows
from app.analysis.supporting.study import JudgedStudy
from app.plans.analyses.conduct import VisitsDueAnalysis
from app.plans.analyses.describing import as_text
from app.tables.groups import POOLED, Arms, natural
from app.tables.values import among, comparable, comparable_value


def due_visits(rows: Rows, analysis: VisitsDueAnalysis) -> pd.DataFrame:
    """Return a row for each visit that is due: its `subject`, `site` and `visit`, and whether it `is_done`.

    A visit is due once its day and the days of grace have passed, unless the subject had died or left by then and did
    not make it. One that is done early waits until it is due, or the share done would be too high.
    """
    subjects, cutoff = rows.study.data.subjects.loc[rows.members], cutoff_of(rows.study)
    codes, left, parts = comparable(rows.values(as_text(analysis.visit))), _last_day(rows, analysis), []
    for visit, days in analysis.schedule.items():
        closes = subjects["enrolled_latest"] + pd.Timedelta(days=days + analysis.grace_days)
        is_done = among(subjects.index.to_series(), rows.whose[codes == comparable_value(visit)])
        is_due = (closes <= cutoff) & (is_done | ~(left <= closes))
        parts.append(subjects.loc[is_due, ["site"]].assign(visit=visit, is_done=is_done[is_due]))
    return pd.concat(parts).rename_axis("subject").reset_index()


def _last_day(rows: Rows, analysis: VisitsDueAnalysis) -> pd.Series:
    """Return the day on which each subject died or left, if so. A death with no date is put at the last contact."""
    study, subjects = rows.study, rows.study.data.subjects
    ends = [pd.Series(pd.NaT, index=subjects.index, dtype="datetime64[s]")]
    if records := death_records(study.plan, study.data):
        dead = subjects.loc[records.dead.index]
        ends.append(records.dead["date"].fillna(dead["last_seen"]).fillna(dead["enrolled"]).reindex(subjects.index))
    if analysis.until:
        ends.append(dates_in(study, None, analysis.until, is_strict=True).latest)
    return pd.concat(ends, axis="columns").min(axis="columns").loc[rows.members]


def visits_due(study: JudgedStudy, analysis: VisitsDueAnalysis) -> VisitsDue:
    rows = Rows(study, analysis)
    due, arms = due_visits(rows, analysis), rows.arms_if_efficacy_is_shown

    def counted(name: str, visits: pd.DataFrame, among: Arms) -> Attendance:
        every, done = (rows.rows_among(each["subject"], among) for each in (visits, visits[visits["is_done"]]))
        return Attendance(name=name, due=every, done=done)

    seen = set(comparable(rows.values(as_text(analysis.visit))).dropna())
    sites = [counted(str(site), part, POOLED) for site, part in due.groupby("site")]
    return VisitsDue(
        population=rows.described_for(arms),
        overall=counted("All visits", due, arms),
        visits=[counted(visit, due[due["visit"] == visit], arms) for visit in analysis.schedule],
        sites=sorted(sites, key=lambda each: (each.done.total / each.due.total, natural(each.name))),
        unseen=[visit for visit in due["visit"].unique() if comparable_value(visit) not in seen],
    )

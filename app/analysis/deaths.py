"""Who has died, from whatever the plan reads that can tell."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import pandas as pd

from app.analysis import conduct
from app.analysis.adverse_events import differences
from app.analysis.clustered_events import clustered_differences
from app.analysis.subjects import CategoryCount
from app.endpoints.base.death_words import means_death, mentions_death
from app.endpoints.closed import report_of
from app.intake.conduct import NOT_RECORDED
from app.language.conditions import columns_of
from app.plans.plan import Plan
from app.record import Record
from app.rules.base.which_review import Occasion
from app.rules.open import shows_efficacy
from app.stats.comparison import Estimate
from app.tables.groups import Arms, ByArm, count
from app.tables.trial_data import TrialData

_FATAL_GRADES = ("Fatal", "Death", "Grade 5")


class Deaths(Record):
    of: ByArm[int]
    subjects: ByArm[int]
    causes: list[CategoryCount]
    differences: dict[str, Estimate]
    known_from: list[str] = []
    """What told of the deaths, in words, where the plan has no column of its own for them."""
    unknown: int = 0
    """Subjects whose outcome is pending or missing, where only endpoints tell. They are not in `of`."""


@dataclass(frozen=True)
class DeathRecords:
    dead: pd.DataFrame
    """A row for each subject who has died, with the `date` and the `cause` where those are known."""
    is_known: pd.Series
    """By subject: whether a death would have been seen."""
    known_from: list[str]


def is_about_death(plan: Plan, name: str) -> bool:
    """Say whether an endpoint is about death: its label says so, or it reads a column that tells who has died."""
    endpoint = plan.endpoints[name]
    return _reads_who_died(plan, name) or any(mentions_death(each.label) for each in (endpoint, *endpoint.components))


def is_death_itself(plan: Plan, name: str) -> bool:
    """Say whether an endpoint's event is death and nothing else."""
    endpoint = plan.endpoints[name]
    is_plain = endpoint.gives("events") and not endpoint.mixes_outcomes
    return is_plain and (means_death(endpoint.label) or _reads_who_died(plan, name))


def _reads_who_died(plan: Plan, name: str) -> bool:
    telling = {column.casefold() for column in columns_of(plan.conduct.died, plan.conduct.death_date)}
    return any(column.casefold() in telling for column in plan.endpoints[name].outcome_columns())


def withholds_deaths(plan: Plan, occasion: Occasion) -> bool:
    return plan.conduct.withhold_deaths and not shows_efficacy(plan, occasion.tests, occasion.number)


def death_records(plan: Plan, data: TrialData) -> DeathRecords | None:
    """Find the subjects who have died, or return None if nothing that the plan reads could tell.

    A fatal event counts whether or not it is serious or treatment-emergent, and its term stands in for a cause. Where
    the plan has no column for deaths, so does any other trace of one: a board must never be left without them.
    """
    index, stated = data.subjects.index, data.conduct.deaths
    blank = {"died": False, "date": pd.Series(dtype="datetime64[s]"), "cause": pd.Series(dtype="str")}
    rows = pd.DataFrame(blank, index=index) if stated is None else stated
    traces = dict(_traces(plan, data)) if stated is None else {}
    if (terms := _fatal_terms(data, by_grade=stated is None)) is not None:
        rows = rows.assign(cause=rows["cause"].fillna(terms))
        traces["fatal adverse events"] = terms.notna().astype(float)
    if stated is None and not traces:
        return None
    told = pd.DataFrame(traces, index=index)
    died = rows["died"] | told.eq(1).any(axis="columns")
    is_known = told.notna().any(axis="columns") | (stated is not None)
    return DeathRecords(rows[died].assign(died=True), is_known, list(traces) if stated is None else [])


def _fatal_terms(data: TrialData, *, by_grade: bool) -> pd.Series | None:
    if data.adverse_events is None:
        return None
    events = data.adverse_events.rows
    flags = events.get("fatal")
    # That no event has a fatal grade does not show that the scale in use has one.
    if by_grade and "severity" in events and (graded := events["severity"].isin(_FATAL_GRADES)).any():
        flags = graded if flags is None else flags | graded
    if flags is None:
        return None
    fatal = events[flags].drop_duplicates(["subject", "term"]).sort_values("term")
    return fatal.groupby("subject")["term"].agg("; ".join).reindex(data.subjects.index).astype("str")


def _traces(plan: Plan, data: TrialData) -> Iterator[tuple[str, pd.Series]]:
    """Yield each further source's name, with 1 for a death, 0 for none and NaN where it cannot tell."""
    for name, endpoint in plan.endpoints.items():
        if (found := report_of(endpoint).deaths(data.outcomes[name])) is not None:
            yield f"the endpoint “{endpoint.label}”", found
    if data.conduct.stopping is not None:
        reasons = data.conduct.stopping["reason"]
        if codes := [reason for reason in reasons.dropna().unique() if means_death(reason)]:
            yield "the reasons for stopping", reasons.isin(codes).astype(float)


def count_deaths(plan: Plan, data: TrialData, records: DeathRecords, arms: Arms) -> Deaths:
    enrolled = data.in_population(None, for_safety=True)
    everyone, dead = enrolled & records.is_known, records.dead
    died = dead["died"].reindex(everyone.index, fill_value=False)
    of, subjects = count(everyone, arms), count(everyone & died, arms)
    found = differences(subjects, of, plan.control.name) if len(arms) > 1 else {}
    if data.clusters is not None:
        allowed = clustered_differences(died, everyone, arms, plan.control.name, data.clusters)
        found = {arm: each.estimate for arm, each in allowed.items()}
    return Deaths(
        of=of,
        subjects=subjects,
        causes=conduct.levels(dead["cause"].fillna(NOT_RECORDED), arms) if dead["cause"].notna().any() else [],
        differences=found,
        known_from=records.known_from,
        unknown=int((enrolled & ~everyone).sum()),
    )


def without_deaths(data: TrialData) -> TrialData:
    """Return the data without deaths, or any reason for stopping that tells of one.

    Completions go too, since those who neither complete nor stop are the dead.
    """
    stopping = data.conduct.stopping
    if stopping is not None:
        stopping = stopping[["reason"]][~stopping["reason"].map(lambda text: mentions_death(str(text)))]
        stopping = stopping.reindex(data.subjects.index)
    return replace(data, conduct=replace(data.conduct, deaths=None, stopping=stopping))

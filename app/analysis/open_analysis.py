"""The open analysis. It has no parameter through which a key could reach it, and sees only the allow-list."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from hashlib import sha256

import pandas as pd

from app import __version__
from app.analysis import conduct, subjects
from app.analysis.accrual import Accrual, accrual
from app.analysis.adverse_events import AdverseEventResults, adverse_events
from app.analysis.few_clusters import has_too_few_clusters, poolable
from app.analysis.follow_up import LatestDates, latest_dates
from app.analysis.forecast import Progress, open_progress
from app.analysis.pooled import PooledData, pooled_result
from app.analysis.screening import Screened, screened
from app.endpoints.base.results import EndpointResult
from app.ledger.adaptations import Adaptation
from app.plans.closed_data import opens_conduct
from app.plans.plan import Plan
from app.plans.withheld_parts import with_nothing_opened, with_only_whole_outcomes, withheld_parts
from app.record import Record
from app.rules.base.blinded import ScheduleNotice
from app.rules.base.which_review import Occasion
from app.rules.open import OpenRuleResults, blinded_parts
from app.rules.resizing import adapted, in_force
from app.tables.groups import POOLED
from app.tables.outcomes import is_pending
from app.tables.trial_data import ConductData, TrialData


class WindowCounts(Record):
    complete: int
    pending: int


class OpenResults(OpenRuleResults):
    occasion: Occasion
    software: str
    plan_version: int | None
    data_sha256: str
    """Of the allow-listed values, not of the files, which may hold the key."""
    cutoff: date | None
    cutoff_is_stated: bool
    enrolled: int
    safety_only: int
    accrual: Accrual
    populations: dict[str, int]
    baseline: list[subjects.BaselineRow]
    follow_up: dict[str, WindowCounts]
    """By endpoint, from dates of enrolment alone."""
    endpoints: dict[str, EndpointResult]
    adverse_events: AdverseEventResults | None
    adaptations: list[Adaptation]
    """Those in force, with any that this review makes automatically."""
    disposition: conduct.Disposition = conduct.Disposition()
    deviations: conduct.DeviationResults | None = None
    screened: Screened | None = None
    latest: LatestDates = LatestDates()
    progress: Progress | None = None
    """Toward the next numbered review, if what makes that due is open."""
    has_too_few_clusters: bool = False
    """What the plan opens of outcomes, safety and conduct is withheld, since pooled it would still be by cluster."""
    followed_until: dict[str, float] = {}
    """By endpoint of a cluster trial: the time at which its follow-up ends here, since few clusters have more."""
    shown_sha256: str = ""
    """As `data_sha256`, without the populations, characteristics and sites that the open report leaves out."""


def allow_listed(plan: Plan, data: TrialData) -> TrialData:
    """Return the snapshot without whatever the plan keeps closed.

    The populations and the baseline stay whole, as released results have them. `reports.blinded_view` withholds them.
    """
    if has_too_few_clusters(plan, data):
        plan, data = with_nothing_opened(plan), replace(data, conduct=ConductData())
    opened = set(plan.endpoints) if "pooled-outcomes" in plan.open else set()
    opened |= {name for part in blinded_parts(plan) for name in part.endpoints_opened()}
    return replace(
        data.without_closed_tables(plan.own_tables),
        outcomes={name: outcome for name, outcome in data.outcomes.items() if name in opened},
        adjustments={},
        supporting=None,
        of_clusters=frozenset(),
        adverse_events=data.adverse_events if "pooled-safety" in plan.open else None,
        conduct=_open_conduct(plan, data.conduct),
    )


def _open_conduct(plan: Plan, known: ConductData) -> ConductData:
    opens_all, section = opens_conduct(plan), plan.conduct
    stopping, deviations, deaths = known.stopping, known.deviations, known.deaths
    if stopping is not None and opens_all:
        is_other = stopping["reason"].notna() & ~stopping["is_open"]
        stopping = stopping.assign(reason=stopping["reason"].mask(is_other, "Another reason"))
    elif stopping is not None and section.discontinuation and section.discontinuation.is_open:
        stopping = stopping["reason"].where(stopping["is_open"]).to_frame()
    else:
        stopping = None
    opens_deviations = section.deviations is not None and bool(section.deviations.open_categories)
    return ConductData(
        deaths=deaths[["died"]] if deaths is not None and opens_all else None,
        stopping=stopping,
        deviations=deviations[deviations["is_open"]] if deviations is not None and opens_deviations else None,
    )


def analyse_open(
    plan: Plan,
    data: TrialData,
    occasion: Occasion,
    plan_version: int | None,
    adaptations: Sequence[Adaptation],
    next_number: int | None = None,
) -> OpenResults:
    """Analyse the allow-listed data. `next_number` is the numbered review that comes after this one, if any does."""
    is_sparse = has_too_few_clusters(plan, data)
    data = allow_listed(plan, data)
    pooled = poolable(plan, data)
    parts, needs, current = blinded_parts(plan), PooledData(plan, data), adapted(plan, adaptations).outline
    of_rules = {
        name: part.allow_listed(value)
        for part in parts
        for name, value in part.results(needs, occasion, current).items()
    }
    automatic = [each for part in parts for each in part.automatic_adaptations(OpenRuleResults(**of_rules))]
    changes = [*in_force(plan, adaptations), *automatic]
    # A count of all the events, less those of a shortened follow-up, would give the late ones.
    whole = {name: rows for name, rows in pooled.data.outcomes.items() if name not in pooled.followed_until}
    shown = with_nothing_opened(plan) if is_sparse else with_only_whole_outcomes(plan, whole)
    return OpenResults(
        occasion=occasion,
        software=f"Interlock {__version__}",
        plan_version=plan_version,
        data_sha256=_fingerprint(data),
        cutoff=data.cutoff,
        cutoff_is_stated=data.cutoff_is_stated,
        enrolled=data.enrolled,
        safety_only=len(data.subjects) - data.enrolled,
        accrual=accrual(adapted(plan, changes), data),
        populations={name: int(data.in_population(name).sum()) for name in plan.populations},
        baseline=subjects.baseline(plan, data, POOLED),
        follow_up=_follow_up(plan, data),
        endpoints={
            name: pooled_result(plan.endpoints[name], pooled.data, name)
            for name in plan.endpoints
            if "pooled-outcomes" in plan.open and name in pooled.data.outcomes
        },
        adverse_events=adverse_events(plan, data, POOLED),
        adaptations=changes,
        disposition=conduct.disposition(data, POOLED),
        deviations=conduct.deviations(data, POOLED),
        screened=screened(data, only_named=True, with_later_reasons=opens_conduct(plan) and not is_sparse),
        latest=latest_dates(data),
        has_too_few_clusters=is_sparse,
        followed_until=pooled.followed_until,
        shown_sha256=_fingerprint(_as_shown(shown, data)),
        progress=open_progress(adapted(plan, changes), replace(data, outcomes=whole), next_number)
        if next_number
        else None,
        **of_rules,
    )


def schedule_notice(plan: Plan, data: TrialData) -> ScheduleNotice | None:
    """Return what a rule says, from open counts, of whether the next review is due."""
    needs = PooledData(plan, allow_listed(plan, data))
    return next(filter(None, (part.schedule_notice(needs) for part in blinded_parts(plan))), None)


def _follow_up(plan: Plan, data: TrialData) -> dict[str, WindowCounts]:
    counts = {}
    for name, endpoint in plan.endpoints.items():
        if endpoint.window and data.cutoff:
            pending = is_pending(data.subjects, endpoint.window, data.cutoff)[data.in_population(endpoint.population)]
            counts[name] = WindowCounts(complete=int((~pending).sum()), pending=int(pending.sum()))
    return counts


def _as_shown(plan: Plan, data: TrialData) -> TrialData:
    withheld = withheld_parts(plan)
    baseline = [values for place, values in enumerate(data.baseline) if place not in withheld.baseline]
    populations = data.populations.drop(columns=list(withheld.populations))
    listed = data.subjects.assign(site=None) if withheld.has_sites else data.subjects
    return replace(data, subjects=listed, populations=populations, baseline=baseline)


def _fingerprint(data: TrialData) -> str:
    table = pd.concat([data.subjects, data.populations, *data.baseline], axis="columns")
    return sha256(table.to_csv(header=False, lineterminator="\n").encode()).hexdigest()

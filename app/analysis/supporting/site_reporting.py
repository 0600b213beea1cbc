"""The sites that report fewer adverse events than their time at risk would lead one to expect."""

import pandas as pd
from scipy.special import betainc

from app.analysis.follow_up import days_at_risk, starts_after_risk
from app.analysis.supporting.displays import SiteEvents, SiteReporting
from app.analysis.supporting.rows import Rows
from app.analysis.supporting.study import JudgedStudy
from app.plans.analyses.conduct import SiteReportingAnalysis
from app.stats.estimable import NotEstimable
from app.tables.groups import POOLED, natural
from app.tables.outcomes import DAYS_IN

_NO_OTHERS = NotEstimable("the other sites have too few subjects, or no events, to compare with")


def reported_events(rows: Rows) -> pd.DataFrame:
    """Return the events that count: those that are treatment-emergent, and began within the time at risk."""
    return rows.events[~starts_after_risk(rows.study.plan, rows.study.data, rows.events)]


def subjects_at_risk(rows: Rows) -> pd.DataFrame:
    """Return the `site`, the `years` at risk and the number of `events` of each subject who has the first two."""
    data, days = rows.study.data, days_at_risk(rows.study.plan, rows.study.data)
    assert days is not None
    events = reported_events(rows)["subject"].value_counts().reindex(rows.members, fill_value=0)
    columns = {"site": data.subjects["site"], "years": days / DAYS_IN["years"]}
    subjects = pd.DataFrame(columns).loc[rows.members].assign(events=events)
    return subjects[subjects["site"].notna() & (subjects["years"] > 0)]


def site_reporting(study: JudgedStudy, analysis: SiteReportingAnalysis) -> SiteReporting:
    rows = Rows(study, analysis)
    subjects = subjects_at_risk(rows)
    sums = subjects.assign(n=1, squares=subjects["events"] ** 2 / subjects["years"]).groupby("site").sum()
    total = sums.sum()
    sites = [_site(str(name), own, total - own) for name, own in sums.iterrows()]
    level = analysis.alpha / max(len(sites), 1)
    sites = [each.model_copy(update={"is_flagged": isinstance(each.p, float) and each.p <= level}) for each in sites]
    return SiteReporting(
        population=rows.described_for(POOLED),
        sites=sorted(sites, key=lambda each: (each.p if isinstance(each.p, float) else 2, natural(each.name))),
        untimed=len(rows.members) - len(subjects),
    )


def _site(name: str, own: pd.Series, others: pd.Series) -> SiteEvents:
    """Set a site against all the others.

    Events cluster within subjects, so a Poisson count would flag sites by chance. The count is negative binomial, with
    the other subjects' Pearson dispersion, widened for the uncertainty of their rate.
    """
    seen = {"name": name, "subjects": int(own["n"]), "years": own["years"], "events": int(own["events"])}
    if others["n"] < 2 or not others["events"]:
        return SiteEvents(**seen, expected=_NO_OTHERS, p=_NO_OTHERS)
    rate = others["events"] / others["years"]
    expected, pearson = rate * own["years"], others["squares"] / rate - others["events"]
    spread = max(1.0, pearson / (others["n"] - 1)) * (1 + own["years"] / others["years"])
    # The negative binomial's distribution function, for a mean of `expected` and a variance `spread` times that.
    p = betainc(expected / (spread - 1), own["events"] + 1, 1 / spread)
    return SiteEvents(**seen, expected=float(expected), p=float(p))

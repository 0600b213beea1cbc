"""Treatment-emergent adverse events, counted."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd

from app.analysis.clustered_events import clustered_differences
from app.analysis.subjects import CategoryCount
from app.intake.adverse_events import SPECIAL
from app.plans.plan import Plan
from app.record import Record
from app.stats.binary.clustered import ClusteredDifference
from app.stats.binary.counts import Counts
from app.stats.binary.fisher import fisher_p
from app.stats.binary.rates import rate_difference
from app.stats.comparison import Estimate
from app.stats.estimable import NotEstimable
from app.tables.groups import Arms, ByArm, count, count_at
from app.tables.trial_data import TrialData
from app.tables.values.column import entries_for, positions_in

_OVERVIEW = {"serious": "Serious", "related": "Related to treatment", "fatal": "Fatal"}
_GRADED_TERMS = 10


class EventCounts(Record):
    name: str
    subjects: ByArm[int]
    """Each subject counts once."""
    events: ByArm[int]
    fisher_p: dict[str, float | NotEstimable]
    """Each treatment arm against control, not adjusted for anything."""
    terms: list["EventCounts"] = []
    differences: dict[str, Estimate] = {}
    """Each treatment arm less control, in the share of subjects."""


class Severities(Record):
    name: str
    worst: list[CategoryCount]
    """Each subject counts once, mildest first. The last is for those none of whose events has a severity."""


class AdverseEventResults(Record):
    at_risk: ByArm[int]
    overview: list[EventCounts]
    organ_classes: list[EventCounts]
    """Commonest first, and likewise the terms within each."""
    not_emergent: int
    outside_population: int
    serious_terms: list[EventCounts] = []
    special_interest: list[EventCounts] = []
    severities: list[Severities] = []
    """Of any event, and of those related to treatment."""
    term_severities: list[Severities] = []


@dataclass(frozen=True)
class _Counter:
    """A counter of events in the safety population. `subject` is each counted row's position among the subjects."""

    control: str
    at_risk: ByArm[int]
    arms: Arms
    subjects: int
    rows: pd.DataFrame

    def tally(self, name: str, subject: np.ndarray, terms: list[EventCounts] | None = None) -> EventCounts:
        events, subjects = count_at(subject, self.arms), count_at(pd.unique(subject), self.arms)
        compared = _compared(subjects, self.at_risk, self.control)
        return EventCounts(
            name=name,
            subjects=subjects,
            events=events,
            fisher_p={arm: p for arm, (p, _) in compared.items()},
            differences={arm: difference for arm, (_, difference) in compared.items()},
            terms=terms or [],
        )

    def of(self, name: str, chosen: pd.Series) -> EventCounts:
        return self.tally(name, self.rows["subject"].to_numpy()[chosen.to_numpy()])

    def by_term(self, name: str, chosen: pd.Series) -> EventCounts:
        subject, codes = self.rows["subject"].to_numpy()[chosen.to_numpy()], self._terms[0][chosen.to_numpy()]
        places = pd.Series(codes).groupby(codes).indices
        terms = [self.tally(self._terms[1][codes[each[0]]], subject[each]) for each in places.values()]
        return self.tally(name, subject, _commonest_first(terms))

    @cached_property
    def _terms(self) -> tuple[np.ndarray, list[str]]:
        codes, names = self.rows["term"].factorize()
        return codes, [str(name) for name in names]

    def severities(self, name: str, chosen: pd.Series) -> Severities:
        severity, flags = self.rows["severity"].cat, chosen.to_numpy()
        worst = np.full(self.subjects, -2)
        np.maximum.at(worst, self.rows["subject"].to_numpy()[flags], severity.codes.to_numpy()[flags])
        names = {**dict(enumerate(severity.categories)), -1: "Missing"}
        levels = [
            CategoryCount(name=names[code], subjects=count_at(np.flatnonzero(worst == code), self.arms))
            for code in names
        ]
        return Severities(name=name, worst=levels)


def differences(subjects: ByArm[int], of: ByArm[int], control: str) -> dict[str, Estimate]:
    return {arm: difference for arm, (_, difference) in _compared(subjects, of, control).items()}


def _compared(subjects: ByArm[int], of: ByArm[int], control: str) -> dict[str, tuple[float | NotEstimable, Estimate]]:
    counts = {arm: Counts(events, of.arms[arm]) for arm, events in subjects.arms.items()}
    return {arm: _against(counts[arm], counts[control]) for arm in counts if arm != control}


# Most terms are rare, and so have the same few counts.
@lru_cache(maxsize=8192)
def _against(treatment: Counts, control: Counts) -> tuple[float | NotEstimable, Estimate]:
    return fisher_p(treatment=treatment, control=control), rate_difference(treatment=treatment, control=control)


def counted_events(plan: Plan, data: TrialData) -> pd.DataFrame:
    """Return the treatment-emergent events of the safety population."""
    assert plan.adverse_events is not None and data.adverse_events is not None
    at_risk, rows = data.in_population(plan.adverse_events.population, for_safety=True), data.adverse_events.rows
    counts = rows["emergent"] & entries_for(rows["subject"], at_risk)
    return rows.copy(deep=False) if counts.all() else rows[counts]


def kinds_of_event(rows: pd.DataFrame) -> dict[str, pd.Series]:
    """Flag, for each row of the overview table, the adverse events that it counts."""
    kinds = {"Any": pd.Series(True, index=rows.index)}
    kinds |= {name: rows[column] for column, name in _OVERVIEW.items() if column in rows}
    if "serious" in rows and "related" in rows:
        kinds["Serious and related"] = rows["serious"] & rows["related"]
    if special := _special(rows):
        kinds["Of special interest"] = pd.concat(special, axis="columns").any(axis="columns")
    return kinds


def _special(rows: pd.DataFrame) -> dict[str, pd.Series]:
    return {name.removeprefix(SPECIAL): rows[name] for name in rows.columns if name.startswith(SPECIAL)}


def adverse_events(plan: Plan, data: TrialData, arms: Arms) -> AdverseEventResults | None:
    if data.adverse_events is None:
        return None
    counter, recorded = _counter(plan, data, arms), data.adverse_events.rows
    rows = counter.rows
    kinds, classes = kinds_of_event(rows), rows["organ_class"]
    graded = {name: kinds[name] for name in ("Any", _OVERVIEW["related"]) if name in kinds and "severity" in rows}
    commonest: Iterable[str] = rows.groupby("term")["subject"].nunique().nlargest(_GRADED_TERMS).index if graded else []
    return AdverseEventResults(
        at_risk=counter.at_risk,
        overview=[_allowing_for_clusters(plan, data, counter, name, flags) for name, flags in kinds.items()],
        organ_classes=_commonest_first([counter.by_term(name, classes == name) for name in classes.unique()]),
        serious_terms=counter.by_term("", rows["serious"]).terms if "serious" in rows else [],
        special_interest=[counter.by_term(name, flags) for name, flags in _special(rows).items()],
        severities=[counter.severities(name, flags) for name, flags in graded.items()],
        term_severities=[counter.severities(term, rows["term"] == term) for term in commonest],
        not_emergent=int((~recorded["emergent"]).sum()),
        outside_population=int(recorded["emergent"].sum()) - len(rows),
    )


def _allowing_for_clusters(plan: Plan, data: TrialData, counter: _Counter, name: str, chosen: pd.Series) -> EventCounts:
    """Count a kind of event that the first page may show, whose differences must therefore allow for any clusters."""
    tally, found = counter.of(name, chosen), _clustered(plan, data, counter, chosen)
    return tally.model_copy(update={"differences": {arm: found[arm].estimate for arm in found}}) if found else tally


def _clustered(plan: Plan, data: TrialData, counter: _Counter, chosen: pd.Series) -> dict[str, ClusteredDifference]:
    assert plan.adverse_events is not None
    if data.clusters is None:
        return {}
    at_risk = data.in_population(plan.adverse_events.population, for_safety=True)
    had = pd.Series(np.isin(np.arange(counter.subjects), counter.rows["subject"][chosen]), index=at_risk.index)
    return clustered_differences(had, at_risk, counter.arms, counter.control, data.clusters)


def _counter(plan: Plan, data: TrialData, arms: Arms) -> _Counter:
    assert plan.adverse_events is not None and data.adverse_events is not None
    # The denominator comes from the subject table: someone with no event has no row among the events.
    at_risk = data.in_population(plan.adverse_events.population, for_safety=True)
    rows = counted_events(plan, data)
    rows = rows.assign(subject=positions_in(rows["subject"], data.subjects.index))
    return _Counter(plan.control.name if arms else "", count(at_risk, arms), arms, len(at_risk), rows)


def count_groups(
    plan: Plan, events: pd.DataFrame, members: pd.Series, arms: Arms, groups: Mapping[str, pd.Series], *, by_term: bool
) -> tuple[ByArm[int], list[EventCounts]]:
    """Count the subjects of a population, and then each named choice among their `events`."""
    rows = events.assign(subject=members.index.get_indexer(pd.Index(events["subject"])))
    control = plan.control.name if len(arms) > 1 else next(iter(arms), "")
    counter = _Counter(control, count(members, arms), arms, len(members), rows)
    return counter.at_risk, [(counter.by_term if by_term else counter.of)(*group) for group in groups.items()]


def group_counts(plan: Plan, data: TrialData, arms: Arms, group: tuple[str, int]) -> dict[str, Counts]:
    assert data.adverse_events is not None
    counter = _counter(plan, data, arms)
    tally = counter.of("", data.adverse_events.groups[group].loc[counter.rows.index])
    return {arm: Counts(tally.subjects.arms[arm], counter.at_risk.arms[arm]) for arm in arms}


def clustered_group(plan: Plan, data: TrialData, arms: Arms, group: tuple[str, int]) -> dict[str, ClusteredDifference]:
    """Compare the arms on a safety test's group of events with the clusters allowed for, if there are any."""
    assert data.adverse_events is not None
    if data.clusters is None:
        return {}
    counter = _counter(plan, data, arms)
    return _clustered(plan, data, counter, data.adverse_events.groups[group].loc[counter.rows.index])


def _commonest_first(tallies: list[EventCounts]) -> list[EventCounts]:
    return sorted(tallies, key=lambda tally: (-tally.subjects.total, tally.name))

"""Who had an event, in order of enrolment, for the rules that hold one count against a fixed figure."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import pandas as pd

from app.analysis.pooled import due_rows
from app.endpoints.open import summariser_of
from app.intake.adverse_events import NOT_CODED
from app.language.tables import Population
from app.plans.plan import Plan
from app.rules.base.judgement.needs import CountNeeds, Tally
from app.stats.binary.counts import Counts
from app.tables.groups import natural
from app.tables.trial_data import TrialData


@dataclass(frozen=True)
class Tallies(CountNeeds):
    plan: Plan
    data: TrialData
    key: pd.DataFrame | None
    """The `assigned` and `actual` arms. Between reviews there may be none, or it may lack some subjects."""

    def outcomes_in_order(self, endpoint: str, arms: Collection[str]) -> Tally:
        had, population = self._outcomes(endpoint), self.plan.population(self.plan.endpoints[endpoint].population)
        tally, counted = self._tally(had, population, arms)
        everyone = self._tally(pd.Series(False, index=self._members(endpoint)), population, arms)[1]
        is_known = everyone.isin(counted)
        return replace(tally, awaited=is_known.cumsum()[~is_known].tolist())

    def group_in_order(
        self,
        rule: str,
        place: int,
        arms: Collection[str],
        *,
        first: int | None = None,
        at_most: bool = False,
        of_one: str | None = None,
        keeps_places: bool = False,
    ) -> Tally:
        if endpoint := self.plan.rules[rule].event_groups[place].endpoint:
            return self._of_an_endpoint(endpoint, arms, first, keeps_places=keeps_places)
        section, events = self.plan.adverse_events, self.data.adverse_events
        assert section is not None and events is not None
        chosen = events.groups[rule, place] | (at_most and events.undecided[rule, place])
        rows = events.rows[events.rows["emergent"] & chosen]
        if of_one and not at_most:
            rows = rows[rows[of_one] != NOT_CODED]
        members = self.data.subjects.index[self.data.in_population(section.population, for_safety=True)]
        had = pd.Series(members.isin(rows["subject"]), index=members)
        tally, counted = self._tally(had, self.plan.safety_population, arms, first)
        rows = rows[rows["subject"].isin(counted)]
        return replace(tally, events=len(rows), terms={of_one: _by_kind(rows, of_one)} if of_one else {})

    def _of_an_endpoint(self, endpoint: str, arms: Collection[str], first: int | None, *, keeps_places: bool) -> Tally:
        members, population = self._members(endpoint), self.plan.population(self.plan.endpoints[endpoint].population)
        early = members[self.data.early_events[endpoint].loc[members]]
        had = pd.concat([self._outcomes(endpoint), pd.Series(True, index=early)])
        known = had.index
        if first is not None:
            # The first are those enrolled first, whether or not they have an outcome yet.
            had = had.reindex(members, fill_value=False)
        elif keeps_places:
            had = self._with_earlier_pending(had, endpoint, population, arms)
        tally, counted = self._tally(had, population, arms, first)
        recorded = self.data.outcomes[endpoint].loc[members]
        is_assumed = had.loc[counted] & recorded["value"].loc[counted].isna() & ~counted.isin(early)
        waiting = members[recorded["pending"]].difference(had.index)
        pending = self._tally(pd.Series(False, index=waiting), population, arms)[1]
        lacking = members[~recorded["pending"]].difference(known)
        if first is None:
            missing = self._tally(pd.Series(False, index=lacking), population, arms)[1]
        else:
            missing = counted.intersection(lacking)
        return replace(
            tally,
            early=int(counted.isin(early).sum()),
            assumed=int(is_assumed.sum()),
            pending=len(pending),
            missing=len(missing),
        )

    def _with_earlier_pending(
        self, had: pd.Series, endpoint: str, population: Population, arms: Collection[str]
    ) -> pd.Series:
        """Add, with no event so far, those whose window is open and who enrolled before a subject who is counted."""
        members = self._members(endpoint)
        pending = members[self.data.outcomes[endpoint]["pending"].loc[members]].difference(had.index)
        in_order = self._tally(had.reindex(had.index.union(pending), fill_value=False), population, arms)[1]
        is_followed = in_order.isin(had.index)[::-1].cumsum()[::-1] > 0
        return had.reindex(had.index.union(in_order[is_followed]), fill_value=False)

    def _outcomes(self, endpoint: str) -> pd.Series:
        defined = self.plan.endpoints[endpoint]
        return summariser_of(defined).analysed(due_rows(defined, self.data, endpoint))["value"] > 0

    def _members(self, endpoint: str) -> pd.Index:
        return self.data.subjects.index[self.data.in_population(self.plan.endpoints[endpoint].population)]

    def _tally(
        self, had: pd.Series, population: Population, arms: Collection[str], first: int | None = None
    ) -> tuple[Tally, pd.Index]:
        """Return the tally of these arms, and who is in it."""
        left_out = had.iloc[:0]
        if arms and len(self.plan.arms) > 1:
            known = pd.Series(dtype="str") if self.key is None else self.key[population.arm]
            arm = known.reindex(had.index)
            had, left_out = had[arm.isin(arms)], had[arm.isna()]
        in_order = had.loc[self._in_order(had.index)]
        had, dates = in_order.iloc[:first], self.data.subjects["enrolled"]
        # Where nobody has a date, the identifiers give the order.
        is_undated = dates.loc[in_order.index].isna() & bool(dates.notna().any())
        could_move_up = (in_order & is_undated).iloc[first:]
        tally = Tally(
            had=had.tolist(),
            population=population.described if len(self.plan.arms) > 1 else population.label,
            events=int(had.sum()),
            not_judged=Counts(int(left_out.sum()), len(left_out)),
            undated=int(could_move_up.sum()),
            unplaced=int(is_undated.iloc[:first].sum()),
        )
        return tally, had.index

    def _in_order(self, subjects: pd.Index) -> pd.Index:
        """Sort by the date of enrolment, and then by identifier, so that the order of a file's rows never counts."""
        named = pd.Index(sorted(subjects, key=natural), dtype=subjects.dtype)
        ordered: pd.Index = self.data.subjects["enrolled"].loc[named].sort_values(kind="stable").index
        return ordered


def _by_kind(rows: pd.DataFrame, kind: str) -> dict[str, tuple[int, int]]:
    """Count the subjects and the events of each kind. An event that is not coded may turn out to be of any."""
    uncoded = rows["subject"][rows[kind] == NOT_CODED]
    unsure = set(uncoded)
    return {
        str(name): (len(unsure.union(subjects)), len(subjects) + (0 if name == NOT_CODED else len(uncoded)))
        for name, subjects in rows.groupby(kind, observed=True)["subject"]
    }

"""A review's data with its key, as the rules and the supporting analyses ask for it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from app.analysis.allocation import Allocation
from app.analysis.follow_up_limits import days_followed, status_window_days
from app.analysis.imputer import StudyImputer
from app.analysis.restart import set_aside_by
from app.endpoints.base.comparison.sample import Sample
from app.endpoints.base.evidence import Evidence
from app.endpoints.base.fields import AdverseEventEndpoint, FixedWindowEndpoint
from app.endpoints.base.supplied import SuppliedEstimate
from app.endpoints.closed import compare_arms, own_evidence_of
from app.endpoints.open import reader_of
from app.intake.key import Key
from app.language.analyses import Grouping, Variable
from app.language.conditions import Condition
from app.language.reads import ADVERSE_EVENTS
from app.language.tables import Population
from app.ledger.events import Restart
from app.ledger.terms import WHOLE
from app.plans.plan import Plan
from app.plans.references import adjusting_variables, filled_in
from app.rules.base.fields import ComparisonRule
from app.rules.base.which_review import Occasion
from app.stats.estimable import InvalidInput
from app.tables.groups import Arms, Groups, memberships, natural
from app.tables.outcomes import is_pending
from app.tables.trial_data import SupportingData, TrialData
from app.tables.values import comparable_value

MOST_LEVELS = 200


@dataclass(frozen=True)
class StudyData:
    plan: Plan
    data: TrialData
    key: Key
    occasion: Occasion
    restart: Restart | None = None
    with_safety_only: bool = False
    supplied: Sequence[SuppliedEstimate] = ()

    @cached_property
    def read(self) -> SupportingData:
        assert self.data.supporting is not None
        return self.data.supporting

    @cached_property
    def allocation(self) -> Allocation:
        return Allocation(self.plan, self.key.of(self.data.subjects.index) if self.plan.arms else self.key.table)

    def arms(self, population: Population) -> Arms:
        return self.allocation.arms(population)

    def members(self, population: str | None, *, of_events: bool) -> pd.Series:
        return self.data.in_population(population, for_safety=of_events or self.with_safety_only)

    def described(self, population: Population, *, of_events: bool) -> str:
        return self.plan.described(population) + (self.plan.with_lead_ins if of_events or self.with_safety_only else "")

    def label(self, variable: Variable, table: str | None = None) -> str:
        return filled_in(self.plan, table, variable).label or variable.column

    def values(self, variable: Variable, table: str | None = None) -> pd.Series:
        """Return a variable's values: numbers, or a category by its readable names."""
        variable = filled_in(self.plan, table, variable)
        values = self.read.columns[table, variable.column, variable.type]
        if variable.type == "number" or not variable.levels:
            return values
        names = {comparable_value(code): name for code, name in variable.levels.items()}
        return values.map({code: names.get(comparable_value(code), code) for code in values.dropna().unique()}).astype(
            "str"
        )

    def frame(self, variables: Iterable[Variable]) -> pd.DataFrame:
        """Return the subjects' values of these variables, in columns named by their labels.

        Two that share a label, such as an age and its bands, are told apart by the names of their source columns.
        """
        labelled = [(self.label(each), each) for each in variables]
        uses = Counter(label for label, _ in labelled)
        columns = {
            label + (f" ({each.column})" if uses[label] > 1 else ""): self.values(each) for label, each in labelled
        }
        return pd.DataFrame(columns, index=self.data.subjects.index)

    def levels(self, variable: Variable, values: pd.Series, table: str | None = None) -> list[str]:
        """List the levels that occur among these values: the plan's in its order, then any others."""
        present = set(values.dropna().unique())
        if len(present) > MOST_LEVELS:
            raise InvalidInput(variable.column, f"has {len(present):,} different values, and at most {MOST_LEVELS} fit")
        stated = filled_in(self.plan, table, variable).levels.values()
        return [level for level in dict.fromkeys([*stated, *sorted(present, key=natural)]) if level in present]

    def meets(self, condition: Condition | None, table: str | None = None) -> pd.Series:
        if condition is None:
            return pd.Series(True, index=self.whose(table).index)
        return self.read.conditions[table, condition]

    def whose(self, table: str | None) -> pd.Series:
        if table in self.read.whose:
            return self.read.whose[table]
        assert self.data.adverse_events is not None
        return self.data.adverse_events.rows["subject"]

    def emergent(self) -> pd.Series:
        assert self.data.adverse_events is not None
        return self.data.adverse_events.rows["emergent"]

    def title(self, grouping: Grouping) -> str:
        return grouping.label or self.label(grouping.variable)

    def groups(self, grouping: Grouping, members: pd.Index) -> Groups:
        """Flag which of these subjects are in each group of a grouping."""
        if grouping.groups:
            return {name: self.meets(condition).loc[members] for name, condition in grouping.groups.items()}
        values = self.values(grouping.variable).loc[members]
        return {level: values == level for level in self.levels(grouping.variable, values)}

    def slices(self, groupings: Iterable[Grouping], members: pd.Index) -> Iterator[tuple[str, pd.Series]]:
        """Yield a label and flags for everyone, then for each group, and for any subjects who are in none.

        The label for everyone is empty.
        """
        yield "", pd.Series(True, index=members)
        for grouping in groupings:
            groups = self.groups(grouping, members)
            yield from ((f"{self.title(grouping)}: {name}", flags) for name, flags in groups.items())
            if (others := memberships(groups, members) == 0).any():
                yield f"{self.title(grouping)}: {'none of these' if grouping.groups else 'not recorded'}", others

    def sample(self, name: str, population: str | None = None) -> Sample:
        endpoint = self.plan.all_endpoints[name]
        population = population or endpoint.population
        is_event = isinstance(self.plan.supporting_endpoints.get(name), AdverseEventEndpoint)
        who = self.plan.safety_population if is_event and population is None else self.plan.population(population)
        outcome = self._outcome(name)
        rows = outcome[self.members(population, of_events=is_event) & ~outcome["pending"]]
        adjusting = (
            self.data.adjustments[name] if name in self.plan.endpoints else self.frame(adjusting_variables(endpoint))
        )
        window, cutoff = endpoint.window, self.data.cutoff
        return Sample(
            endpoint=endpoint,
            population=self.described(who, of_events=is_event),
            rows=rows.assign(arm=self.allocation.key[who.arm].loc[rows.index]),
            adjusting=adjusting.loc[rows.index],
            supplied={each.arm: each for each in self.supplied if each.endpoint == name},
            imputer=StudyImputer(self, endpoint.imputation) if endpoint.imputation else None,
            control=self.plan.control.name,
            cluster_of=self.data.clusters,
            concurrent={arm: self.data.enrolled_while_open(change) for arm, change in self.plan.arm_changes.items()},
            in_window=is_pending(self.data.subjects, window, cutoff) if window and cutoff else None,
        )

    def sample_for(self, name: str, treatment: str, population: str | None = None) -> Sample:
        """Return the sample in which this arm or factor is compared. A factor's arms are pooled on each side."""
        sample, factor = self.sample(name, population), self.plan.factors.get(treatment)
        if factor is None:
            return sample
        names = dict.fromkeys(factor.given, treatment) | dict.fromkeys(factor.against, factor.control)
        pairs = dict(zip((*factor.given, *factor.against), factor.against * 2, strict=True))
        return replace(sample.regrouped(names, control=factor.control), pair_of=sample.rows["arm"].map(pairs))

    def pending_share(self, name: str, treatment: str) -> float:
        """Return how many subjects of one comparison await an outcome, for each who has one."""
        sample = self.sample_for(name, treatment).against_control(treatment)
        known = sum(sample.outcomes_on(arm).n for arm in (treatment, sample.control))
        is_pending = self._is_compared(name, treatment) & self.data.outcomes[name]["pending"]
        return int(is_pending.sum()) / known if known else 0.0

    def unfinished_share(self, name: str, treatment: str) -> float:
        """Return the share of one comparison's subjects whose outcome is not yet whole, even if part of it counts."""
        endpoint, outcomes = self.plan.endpoints[name], self.data.outcomes[name]
        is_followed = self._is_followed(name)
        # A time at risk that has no window can grow for as long as the trial lasts.
        is_unfinished = outcomes["pending"] | (endpoint.time_unit is not None if is_followed is None else is_followed)
        is_compared = self._is_compared(name, treatment)
        return int((is_compared & is_unfinished).sum()) / max(int(is_compared.sum()), 1)

    def finished_share(self, name: str, treatment: str) -> float:
        """Return the share of one comparison's subjects who are known to have nothing more to add."""
        is_compared, may_add = self._is_compared(name, treatment), self._may_add(name)
        if isinstance(self.plan.endpoints[name], FixedWindowEndpoint):
            # An outcome that is missing for good is no part of the information, today or later.
            is_compared &= may_add | self.data.outcomes[name]["value"].notna()
        return int((is_compared & ~may_add).sum()) / max(int(is_compared.sum()), 1)

    def subjects_compared(self, name: str, treatment: str) -> tuple[int, int]:
        """Count those of an arm, and of its controls, who are in the endpoint's population, with an outcome or not."""
        return self._by_side(name, self._is_compared(name, treatment))

    def outcomes_to_come(self, name: str, treatment: str) -> tuple[int, int]:
        """Count those of an arm, and of its controls, who may yet give a binary outcome or have their first event."""
        endpoint, may_add = self.plan.endpoints[name], self._may_add(name) & self._is_compared(name, treatment)
        if endpoint.gives("shares"):
            # With `count_pending`, an outcome can be in the analysis while its window is open.
            may_add &= self.data.outcomes[name]["value"].isna()
        return self._by_side(name, may_add)

    def _by_side(self, name: str, is_counted: pd.Series) -> tuple[int, int]:
        arm = self.allocation.key[self.plan.population(self.plan.endpoints[name].population).arm]
        controls = int((is_counted & arm.eq(self.plan.control.name)).sum())
        return int(is_counted.sum()) - controls, controls

    def _may_add(self, name: str) -> pd.Series:
        """Flag every subject whose follow-up is not known to be over."""
        endpoint, outcomes = self.plan.endpoints[name], self.data.outcomes[name]
        if (is_followed := self._is_followed(name)) is not None:
            return outcomes["pending"] | is_followed
        # With no window, a blank may yet be filled in, and a count or a time at risk may grow.
        is_known_at_once = isinstance(endpoint, FixedWindowEndpoint) and not endpoint.gives("recurrences")
        return outcomes["value"].isna() | (not is_known_at_once)

    def _is_followed(self, name: str) -> pd.Series | None:
        endpoint, outcomes = self.plan.endpoints[name], self.data.outcomes[name]
        is_followed = reader_of(endpoint).is_followed(outcomes, self.data.subjects, self.data.cutoff)
        if is_followed is None or (first := endpoint.first_event) is None:
            return is_followed
        return is_followed & ~days_followed(first, outcomes).ge(status_window_days(self.plan, endpoint))

    def _is_compared(self, name: str, treatment: str) -> pd.Series:
        population, factor = self.plan.endpoints[name].population, self.plan.factors.get(treatment)
        compared = (*factor.given, *factor.against) if factor else (treatment, self.plan.control.name)
        is_compared = self.data.in_population(population).copy()
        is_compared &= self.allocation.key[self.plan.population(population).arm].isin(compared)
        if change := self.plan.arm_changes.get(treatment):
            is_compared &= self.data.enrolled_while_open(change)
        return is_compared

    def evidence(self, name: str, arm: str | None) -> Evidence:
        """Return an endpoint's evidence: for an arm against control, if the endpoint compares arms."""
        if arm is not None:
            return Evidence({WHOLE: compare_arms(self.sample_for(name, arm), arm)})
        endpoint, subjects = self.plan.endpoints_after(self.restart)[name], self.enrolled.difference(self.set_aside)
        return own_evidence_of(endpoint).evidence(self.data, self.key.table, subjects)

    @property
    def enrolled(self) -> pd.Index:
        return self.data.subjects.index[self.data.in_population(None)]

    @cached_property
    def set_aside(self) -> list[str]:
        return set_aside_by(self.restart, self.enrolled)

    def _outcome(self, name: str) -> pd.DataFrame:
        data, each = self.data, self.plan.supporting_endpoints.get(name)
        if each is None:
            return data.outcomes[name]
        if isinstance(each, AdverseEventEndpoint):
            had = self.whose(ADVERSE_EVENTS)[self.emergent() & self.meets(each.where, ADVERSE_EVENTS)]
            values = data.subjects.index.isin(had).astype(float)
            return pd.DataFrame({"value": values, "pending": False}, index=data.subjects.index)
        cutoff = self.plan.cutoff_on(data.cutoff, is_stated=data.cutoff_is_stated)
        return reader_of(each).at_cutoff(self.read.outcomes[name], data.subjects, cutoff)

    def rules_on(self, endpoint: str, arm: str) -> dict[str, ComparisonRule]:
        """Return the rules that test this endpoint and arm, in the plan's order.

        Any that waits for a recommendation to stop is left out, unless this analysis is for one.
        """
        rules = self._rules.items()
        return {name: r for name, r in rules if r.endpoint == endpoint and r.treatment in (None, arm)}

    @cached_property
    def _rules(self) -> dict[str, ComparisonRule]:
        return {
            name: rule
            for name, rule in self.plan.rules_of(ComparisonRule).items()
            if self.occasion.stopping_at or not rule.waits_for_a_stop
        }

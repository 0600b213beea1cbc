"""A review's data with its key, as the rules and the supporting analyses ask for it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from app.analysis.allocation import Allocation
from app.analysis.imputer import StudyImputer
from app.analysis.restart import set_aside_by
from app.endpoints.base.comparison.sample import Sample
from app.endpoints.base.evidence import Evidence
from app.endpoints.base.fields import AdverseEventEndpoint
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
            enrolled=self.data.subjects.get("enrolled"),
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

"""The rows that an analysis of a table counts. Every such count is of a selection from these."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from app.analysis.supporting.study import JudgedStudy
from app.language.analyses import Groupings, Variable
from app.language.reads import ADVERSE_EVENTS, Read
from app.language.tables import Population
from app.plans.analyses.describing import Divisible, ListingAnalysis, OfRows
from app.plans.analyses.safety import OverVisitsAnalysis
from app.plans.derived import is_derived
from app.rules.open import shows_efficacy
from app.tables.groups import POOLED, Arms, ByArm, count_at
from app.tables.values import among

_MOST_GROUPS_ABREAST = 5


@dataclass(frozen=True)
class Rows:
    """The rows of an analysis's table that count, and the subjects who could have them."""

    study: JudgedStudy
    analysis: OfRows

    @cached_property
    def _population_name(self) -> str | None:
        events = self.study.plan.adverse_events
        return self.analysis.population or (events.population if events and self._is_safety else None)

    @property
    def _is_events(self) -> bool:
        return self.analysis.table == ADVERSE_EVENTS

    @property
    def _is_safety(self) -> bool:
        return self._is_events or isinstance(self.analysis, OverVisitsAnalysis)

    @cached_property
    def population(self) -> Population:
        plan, name = self.study.plan, self._population_name
        return plan.safety_population if self._is_safety and name is None else plan.population(name)

    @property
    def described(self) -> str:
        return self.study.described(self.population, of_events=self._is_safety)

    def described_for(self, arms: Arms) -> str:
        """Name the population, and say how its arms are formed only if they are shown."""
        return self.described if arms else self.described.replace(self.population.described, self.population.label)

    @cached_property
    def members(self) -> pd.Index:
        flags = self.study.members(self._population_name, of_events=self._is_safety)
        return flags.index[flags]

    @cached_property
    def everyone(self) -> pd.Series:
        return pd.Series(True, index=self.members)

    @cached_property
    def arms(self) -> Arms:
        return {name: flags.loc[self.members] for name, flags in self.study.arms(self.population).items()}

    @property
    def arms_if_efficacy_is_shown(self) -> Arms:
        occasion = self.study.occasion
        return self.arms if shows_efficacy(self.study.plan, occasion.tests, occasion.number) else POOLED

    def rows_among(self, whose: pd.Series, arms: Arms) -> ByArm[int]:
        """Count some rows by arm, given the subject of each."""
        return count_at(self.members.get_indexer(pd.Index(whose)), arms)

    def subjects_among(self, whose: pd.Series) -> ByArm[int]:
        return self.rows_among(whose.drop_duplicates(), self.arms)

    @cached_property
    def events(self) -> pd.DataFrame:
        """The rows as adverse events, for an analysis of those."""
        assert self._is_events and self.study.data.adverse_events is not None
        return self.study.data.adverse_events.rows.loc[self.whose.index]

    @cached_property
    def whose(self) -> pd.Series:
        study, analysis = self.study, self.analysis
        whose = study.whose(analysis.table)
        keep = among(whose, self.members) & study.meets(analysis.where, analysis.table)
        if analysis.date:
            keep &= ~study.read.late[analysis.table, analysis.date]
        if self._is_events and not isinstance(analysis, ListingAnalysis):
            keep &= study.emergent()
        return whose[keep]

    def values(self, variable: Variable) -> pd.Series:
        return self.study.values(variable, self.analysis.table).loc[self.whose.index]

    def text(self, variable: Variable) -> pd.Series:
        return self.values(variable.model_copy(update={"type": "category"}))

    def cells(self, variable: Variable) -> pd.Series:
        """Return a variable's cells as the file has them.

        A derived number is rounded, since it has more decimals than a reader needs.
        """
        text = self.text(variable).fillna("")
        if not is_derived(Read(self.analysis.table, variable.column), self.study.plan.derived):
            return text
        return text.str.replace(r"^-?[0-9]+\.[0-9]{5,}$", lambda found: f"{float(found[0]):.4f}", regex=True)

    def spread(self, flags: pd.Series) -> pd.Series:
        """Turn flags on subjects into flags on their rows."""
        return flags.loc[self.whose.to_numpy()].set_axis(self.whose.index)

    def slices(self, by: Groupings) -> list[tuple[str, pd.Series, Arms]]:
        """Split the subjects as `by` says, and return each slice's label, its subjects and its columns.

        With no arms, a few groups can stand side by side.
        """
        arms = self.arms
        slices: list[tuple[str, pd.Series, Arms]] = [("", self.everyone, arms)]
        for grouping in by:
            (_, everyone), *groups = self.study.slices([grouping], self.members)
            title = self.study.title(grouping)
            if not arms and len(groups) <= _MOST_GROUPS_ABREAST:
                slices.append((title, everyone, {label.removeprefix(f"{title}: "): flags for label, flags in groups}))
            else:
                slices += [(label, flags, arms) for label, flags in groups]
        return slices

    def parts(self, analysis: Divisible) -> Iterator[tuple[str, pd.Series, pd.Series, Arms]]:
        """Yield the label, subjects, rows and columns of each slice, and then of each value of a column in `per`.

        Such a value picks rows and not subjects, so its shares are of everyone.
        """
        for label, subjects, arms in self.slices(analysis.by):
            yield label, subjects, self.spread(subjects), arms
        for variable in analysis.per:
            values, title = self.text(variable), self.study.label(variable, analysis.table)
            for level in self.study.levels(variable, values, analysis.table):
                yield f"{title}: {level}", self.everyone, values == level, self.arms
            if values.hasnans:
                yield f"{title}: not recorded", self.everyone, values.isna(), self.arms

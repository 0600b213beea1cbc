"""Descriptions, counts of coded terms, and listings, of any table."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from app.analysis.supporting.study import JudgedStudy
from app.analysis.supporting.tables import Count, Counted, CountedTerm, Described, Description, Feature, ListingFound
from app.language.analyses import Groupings, Variable
from app.language.reads import ADVERSE_EVENTS, Read
from app.language.tables import Population
from app.plans.analyses.describing import CountsAnalysis, DescriptionAnalysis, ListingAnalysis, OfRows
from app.plans.derived import is_derived
from app.stats.baseline import ChosenTest, compare_categories, compare_measurements
from app.stats.binary.counts import Counts
from app.stats.binary.fisher import fisher_p
from app.stats.binary.proportions import proportion
from app.stats.comparison import Estimate
from app.stats.descriptive import summarise
from app.stats.estimable import InvalidInput
from app.tables.groups import Arms, ByArm, by_arm, count, natural
from app.tables.values import among

LONGEST_LISTING = 2_000
_MOST_DECIMALS = 4
_MOST_GROUPS_ABREAST = 5
_NOT_CODED = "Not coded"


@dataclass(frozen=True)
class _Rows:
    """The rows of an analysis's table that count, and the subjects who could have them."""

    study: JudgedStudy
    analysis: OfRows

    @cached_property
    def _population_name(self) -> str | None:
        events = self.study.plan.adverse_events
        return self.analysis.population or (events.population if events and self._is_events else None)

    @property
    def _is_events(self) -> bool:
        return self.analysis.table == ADVERSE_EVENTS

    @cached_property
    def population(self) -> Population:
        plan, name = self.study.plan, self._population_name
        return plan.safety_population if self._is_events and name is None else plan.population(name)

    @property
    def described(self) -> str:
        return self.study.described(self.population, of_events=self._is_events)

    @cached_property
    def members(self) -> pd.Index:
        flags = self.study.members(self._population_name, of_events=self._is_events)
        return flags.index[flags]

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
        arms = {name: flags.loc[self.members] for name, flags in self.study.arms(self.population).items()}
        slices: list[tuple[str, pd.Series, Arms]] = [("", pd.Series(True, index=self.members), arms)]
        for grouping in by:
            (_, everyone), *groups = self.study.slices([grouping], self.members)
            title = self.study.title(grouping)
            if not arms and len(groups) <= _MOST_GROUPS_ABREAST:
                slices.append((title, everyone, {label.removeprefix(f"{title}: "): flags for label, flags in groups}))
            else:
                slices += [(label, flags, arms) for label, flags in groups]
        return slices


def describe(study: JudgedStudy, analysis: DescriptionAnalysis) -> Described:
    rows, slices = _Rows(study, analysis), []
    columns = [(variable, rows.values(variable)) for variable in analysis.columns]
    for label, subjects, groups in rows.slices(analysis.by):
        members, arms = rows.spread(subjects), {name: rows.spread(flags) for name, flags in groups.items()}
        features = [_feature(study, analysis, variable, values, members, arms) for variable, values in columns]
        slices.append(Description(label=label, sizes=count(members, arms), features=features))
    return Described(population=rows.described, slices=slices)


def _feature(
    study: JudgedStudy,
    analysis: DescriptionAnalysis,
    variable: Variable,
    values: pd.Series,
    members: pd.Series,
    arms: Arms,
) -> Feature:
    label, missing = study.label(variable, analysis.table), count(members & values.isna(), arms)
    tests = {
        arm.name: _test(analysis, values[members & arms[arm.name]], values[members & arms[study.plan.control.name]])
        for arm in study.plan.treatments
        if analysis.tests
    }
    if values.dtype.kind != "f":
        levels = {
            name: count(members & (values == name), arms) for name in study.levels(variable, values, analysis.table)
        }
        return Feature(label=label, levels=levels, missing=missing, tests=tests)
    present = values.dropna()
    decimals = next((n for n in range(_MOST_DECIMALS) if present.round(n).equals(present)), 2)
    # Sorted, so that the order of a file's rows cannot change a sum's last digit.
    summary = by_arm(lambda flags: summarise(np.sort(values[flags])), members, arms)
    return Feature(label=label, summary=summary, decimals=decimals, missing=missing, tests=tests)


def _test(analysis: DescriptionAnalysis, treatment: pd.Series, control: pd.Series) -> ChosenTest:
    if treatment.dtype.kind == "f":
        return compare_measurements(treatment=treatment, control=control)
    return ChosenTest(
        test=compare_categories(treatment=treatment, control=control, test=analysis.category_test), reason=""
    )


def count_terms(study: JudgedStudy, analysis: CountsAnalysis) -> Counted:
    rows, slices = _Rows(study, analysis), []
    terms = pd.DataFrame({level: rows.text(term).fillna(_NOT_CODED) for level, term in enumerate(analysis.terms)})
    terms["subject"] = rows.members.get_indexer(pd.Index(rows.whose))
    if analysis.worst_only:
        terms["grade"] = _grades(analysis.terms[-1], terms[len(analysis.terms) - 1])
    for label, subjects, arms in rows.slices(analysis.by):
        flags = {name: each.to_numpy() for name, each in arms.items()}
        counter = _Counter(analysis, count(subjects, arms), flags, study.plan.control.name if study.plan.arms else None)
        slices.append(
            Count(label=label, sizes=counter.sizes, overall=counter.term("Any", terms[rows.spread(subjects)], 0))
        )
    return Counted(population=rows.described, slices=slices)


def _grades(term: Variable, names: pd.Series) -> pd.Series:
    """Turn the names of grades into their ranks in the plan's `levels`.

    A blank has rank 0, so it is a subject's worst only if nothing else is known.
    """
    order = {name: place for place, name in enumerate([_NOT_CODED, *term.levels.values()])}
    if unlisted := sorted(set(names) - order.keys()):
        raise InvalidInput(term.column, f"holds “{unlisted[0]}”, which is not among the plan's `levels`")
    return names.map(order)


@dataclass(frozen=True)
class _Counter:
    analysis: CountsAnalysis
    sizes: ByArm[int]
    arms: dict[str, np.ndarray]
    control: str | None

    def term(self, name: str, rows: pd.DataFrame, level: int) -> CountedTerm:
        positions = rows["subject"].to_numpy()
        subjects, terms = self._count(np.unique(positions)), self._parts(rows, level) if level in rows else []
        counts = {arm: Counts(subjects.arms[arm], self.sizes.arms[arm]) for arm in self.arms}
        rates: ByArm[Estimate] | None = None
        least = self.analysis.tested_from
        if method := self.analysis.interval:
            total = proportion(counts=Counts(subjects.total, self.sizes.total), method=method).estimate
            rates = ByArm(
                arms={arm: proportion(counts=each, method=method).estimate for arm, each in counts.items()}, total=total
            )
        p = {}
        if self.control and least is not None and subjects.total >= least * self.sizes.total - 1e-9:
            p = {
                arm: fisher_p(treatment=counts[arm], control=counts[self.control])
                for arm in counts
                if arm != self.control
            }
        return CountedTerm(name=name, subjects=subjects, rows=self._count(positions), rates=rates, p=p, terms=terms)

    def _parts(self, rows: pd.DataFrame, level: int) -> list[CountedTerm]:
        """Count the terms at one level of the coding: commonest first or, for grades, mildest first."""
        if self.analysis.worst_only and level == len(self.analysis.terms) - 1:
            worst = rows[rows["grade"] == rows.groupby("subject")["grade"].transform("max")].sort_values("grade")
            return [self.term(str(name), part, level + 1) for name, part in worst.groupby(level, sort=False)]
        terms = [self.term(str(name), part, level + 1) for name, part in rows.groupby(level)]
        return sorted(terms, key=lambda term: (-term.subjects.total, term.name))

    def _count(self, positions: np.ndarray) -> ByArm[int]:
        return ByArm(arms={arm: int(flags[positions].sum()) for arm, flags in self.arms.items()}, total=len(positions))


def list_rows(study: JudgedStudy, analysis: ListingAnalysis) -> ListingFound:
    rows = _Rows(study, analysis)
    columns = [rows.whose, *(rows.cells(column) for column in analysis.columns)]
    if study.plan.arms:
        columns.insert(1, rows.spread(study.key.table[rows.population.arm]))
    lines = sorted(
        (list(map(str, cells)) for cells in zip(*columns, strict=True)), key=lambda line: list(map(natural, line))
    )
    return ListingFound(
        population=rows.described, subjects=len(rows.members), total=len(lines), rows=lines[:LONGEST_LISTING]
    )

"""The sheets of the endpoints' outcomes: in each population that the report shows, and in a supporting analysis."""

from collections.abc import Callable, Iterable

import pandas as pd

from app.analysis.lists import names
from app.analysis.lists.sheets import Columns, SheetMaker
from app.analysis.lists.subjects import Named
from app.analysis.study_data import StudyData
from app.endpoints.base.listed import EVENT
from app.endpoints.open import summariser_of
from app.plans.analyses.comparing import SubgroupsAnalysis
from app.plans.analyses.describing import RatesAnalysis


def endpoint_sheets(make: SheetMaker, study: StudyData, name: str, within: str | None) -> Named:
    endpoint, recorded = study.plan.endpoints[name], study.data.outcomes[name]
    if endpoint.gives("supplied"):
        return
    population, summariser = within or endpoint.population, summariser_of(endpoint)
    members = study.data.in_population(population)
    due = recorded[members & ~recorded["pending"]]
    analysed = summariser.analysed(due)
    flags = {"analysed": pd.Series(True, index=analysed.index), "missing": summariser.is_missing(due)}
    flags |= {"pending": recorded["pending"], **summariser.flags(analysed), **summariser.left_out(due)}
    # An early outcome of a subject whose window is open stays out of the list, as it does of the analysis.
    status = pd.Series("Left out", index=recorded.index).mask(recorded["pending"], "Pending")
    status.loc[due.index[flags["missing"]]] = "Missing"
    status.loc[analysed.index] = "Analysed"
    shown: Columns = {"status": ("Status", status), **_outcomes(summariser.listed(analysed))}
    arms, is_main = study.arms(study.plan.population(population)), within is None
    sheet = make(
        endpoint.label, "subject", make.of(members), arms, shown, flags, is_listing=is_main, in_profile=is_main
    )
    yield names.endpoint(name, within).sheet, sheet


def _outcomes(listed: dict[str, pd.Series]) -> Columns:
    return {f"outcome {place}": each for place, each in enumerate(listed.items())}


def rate_sheets(make: SheetMaker, study: StudyData, asked: RatesAnalysis) -> Named:
    return _by_group(make, study, asked, lambda members: study.slices(asked.by, members))


def subgroup_sheets(make: SheetMaker, study: StudyData, asked: SubgroupsAnalysis) -> Named:
    def groups(members: pd.Index) -> Iterable[tuple[str, pd.Series]]:
        for grouping in asked.by:
            title = study.title(grouping)
            yield from ((f"{title}: {name}", flags) for name, flags in study.groups(grouping, members).items())

    return _by_group(make, study, asked, groups)


def _by_group(
    make: SheetMaker,
    study: StudyData,
    asked: RatesAnalysis | SubgroupsAnalysis,
    groups: Callable[[pd.Index], Iterable[tuple[str, pd.Series]]],
) -> Named:
    """Yield a sheet of those analysed for each of the analysis's endpoints, with a flag for each group."""
    for name in asked.endpoint:
        sample = study.sample(name, asked.population).analysed()
        rows, shown = sample.rows, _outcomes(summariser_of(sample.endpoint).listed(sample.rows))
        hidden = {names.group(label): flags for label, flags in groups(rows.index)} | {EVENT: rows["value"] > 0}
        arms = {arm.name: rows["arm"] == arm.name for arm in study.plan.arms}
        yield name, make(sample.endpoint.label, "subject", rows.index.to_series(), arms, shown, hidden)

"""The parts of the open report that are left out because they read closed data. It rests on the plan alone."""

from collections.abc import Collection
from dataclasses import dataclass

from app.language.reads import Read, reads_of
from app.language.standard_names import flag_of_population
from app.plans.closed_data import closed_outcomes_read, later_data_read, site_reads_closed_data, with_copies
from app.plans.derived_checks import outcome_sources, telling
from app.plans.plan import Plan


@dataclass(frozen=True)
class WithheldParts:
    populations: dict[str, list[str]]
    """By name, with the closed columns that each reads. One that the plan closes by name may read none."""
    baseline: list[int]
    """The places of the characteristics."""
    endpoints: list[str]
    """Those that are analysed in such a population, whose size their counts would give."""
    has_safety: bool
    """Whether the same holds for the adverse events."""
    has_sites: bool
    """Whether enrolment by site is left out."""


def withheld_parts(plan: Plan) -> WithheldParts:
    populations = {}
    for name, each in plan.populations.items():
        # In a CDISC file, the standard flag may stand in for the population's own.
        parts = (each.where, flag_of_population(name) if each.where else None)
        columns = [*closed_outcomes_read(plan, *parts), *later_data_read(plan, *parts)]
        if each.open is False or (columns and not each.open):
            populations[name] = list(dict.fromkeys(columns))
    return WithheldParts(
        populations=populations,
        baseline=[place for place, row in enumerate(plan.baseline) if closed_outcomes_read(plan, row.column)],
        endpoints=[name for name, each in plan.endpoints.items() if each.population in populations],
        has_safety=plan.adverse_events is not None and plan.adverse_events.population in populations,
        has_sites=site_reads_closed_data(plan),
    )


def with_nothing_opened(plan: Plan) -> Plan:
    """Return the plan as it holds at a review with too few clusters, where whatever is pooled may be by arm."""
    populations = {
        name: each.model_copy(update={"open": None}) if each.open else each for name, each in plan.populations.items()
    }
    return plan.model_copy(update={"open": (), "populations": populations})


def with_only_whole_outcomes(plan: Plan, whole: Collection[str]) -> Plan:
    """Return the plan as it holds at a review whose open report has only these endpoints in full.

    In a cluster trial, a population that reads any other would give what was left out of it, so its `open` lapses.
    """
    if plan.clusters is None:
        return plan
    partial = [read for name in plan.endpoints if name not in whole for read in plan.outcome_reads(name)]
    closed = with_copies(plan, outcome_sources(plan, partial))
    lapsed = {
        name: each.model_copy(update={"open": None})
        for name, each in plan.populations.items()
        if each.open and telling(plan, reads_of(None, each.where), closed)
    }
    return plan.model_copy(update={"populations": plan.populations | lapsed})


def without_withheld_parts(plan: Plan) -> Plan:
    """Return the plan with only those populations, baseline characteristics and sites that the open report shows."""
    withheld = withheld_parts(plan)
    populations = {name: each for name, each in plan.populations.items() if name not in withheld.populations}
    baseline = tuple(row for place, row in enumerate(plan.baseline) if place not in withheld.baseline)
    subjects = plan.subjects.model_copy(update={"site": None}) if withheld.has_sites else plan.subjects
    return plan.model_copy(update={"populations": populations, "baseline": baseline, "subjects": subjects})


def with_only_what_is_counted(plan: Plan) -> Plan:
    """Return the plan without the withheld populations and the last contact, which may rest on closed data."""
    subjects = plan.subjects.model_copy(update={"last_seen": None})
    return plan.model_copy(update={"populations": without_withheld_parts(plan).populations, "subjects": subjects})


def columns_shown(plan: Plan) -> list[str]:
    """List the columns of the subject table on which the open report draws."""
    return without_withheld_parts(plan).open_columns()


def shown_by_default(plan: Plan) -> list[Read]:
    """List what the open report's sites and characteristics read, and its populations that are not opened by name."""
    shown = without_withheld_parts(plan)
    flags = [each.where for each in shown.populations.values() if not each.open]
    return reads_of(None, shown.subjects.site, *flags, *(row.column for row in shown.baseline))


def populations_newly_shown(before: Plan, after: Plan) -> list[str]:
    """Give the label of each population that one version of a plan withholds and the other counts."""
    withheld, shown = withheld_parts(before).populations, without_withheld_parts(after).populations
    return [each.label for name, each in shown.items() if name in withheld]

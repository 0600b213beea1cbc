"""What a plan's open report would still tell of closed data, and what it leaves out. It rests on the plan alone.

Such a plan is not refused: it asks for each of these by name, and may be one that is already locked.
"""

from collections.abc import Iterator

from app.endpoints.base.death_words import mentions_death
from app.language.conditions import Condition
from app.language.reads import Read, reads_of
from app.plans.closed_data import closed_outcomes_read, death_columns, opens_conduct, tables_of_adverse_events
from app.plans.derived_checks import outcome_columns, outcome_sources
from app.plans.plan import Plan
from app.plans.stopping_reasons import is_administrative
from app.plans.withheld_parts import withheld_parts
from app.rules.open import blinded_parts
from app.tables.values import comparable_value


def omissions(plan: Plan) -> Iterator[str]:
    """Say each thing that the open report leaves out although the plan has not closed it by name, with the remedy."""
    withheld = withheld_parts(plan)
    unasked = {name: columns for name, columns in withheld.populations.items() if plan.populations[name].open is None}
    for name, columns in unasked.items():
        lost = ["its size"]
        if "pooled-outcomes" in plan.open:
            lost += [f"“{each.label}”" for each in plan.endpoints.values() if each.population == name]
        if "pooled-safety" in plan.open and plan.adverse_events and plan.adverse_events.population == name:
            lost.append("the adverse events")
        yield (
            f"The population “{plan.populations[name].label}” reads {', '.join(columns)}, so the sponsor does not see "
            f"{' or '.join(lost)}."
        )
    if unasked:
        yield "Give a population `open: true` if the sponsor may see its size, or `open: false` to confirm this."
    for row in (plan.baseline[place] for place in withheld.baseline):
        yield (
            f"The baseline characteristic “{row.label or row.column}” reads {row.column}, which tells of an outcome, "
            "so only the board sees it. Name a column that is known at enrolment."
        )
    if withheld.has_sites:
        yield (
            f"`subjects.site` reads {plan.subjects.site}, which is closed, so only the board sees enrolment "
            "by site. Name the column of the sites at which subjects were enrolled."
        )


def disclosures(plan: Plan) -> Iterator[str]:
    """Say each way in which the open report would tell of a closed outcome, with its remedy."""
    yield from _through_subjects(plan)
    yield from _through_reasons(plan)
    if "pooled-outcomes" not in plan.open:
        yield from _through_conduct(plan)
        yield from _through_safety(plan)
        return
    for name in dict.fromkeys(rule.pooled_result for rule in plan.rules.values()):
        if name in plan.endpoints:
            yield (
                f"A rule tests “{plan.endpoints[name].label}” with the arms pooled, so the sponsor sees its result. "
                "Unless that is meant, take `pooled-outcomes` from `open`."
            )


def _through_subjects(plan: Plan) -> Iterator[str]:
    # Screen failures are often told by the column of reasons for stopping, which shows nothing of the enrolled.
    if columns := closed_outcomes_read(plan, plan.subjects.where, plan.subjects.safety_only, with_stopping=False):
        yield (
            f"`subjects.where` or `subjects.safety_only` reads {', '.join(columns)}, and the sponsor sees how many "
            "are enrolled. Unless that is meant, define it by columns that are known at enrolment."
        )
    for each in plan.populations.values():
        if each.open and (columns := closed_outcomes_read(plan, each.where)):
            yield (
                f"The population “{each.label}” reads {', '.join(columns)}, and the sponsor sees its size. "
                "Unless that is meant, take `open: true` from it."
            )
    counted = {name for part in blinded_parts(plan) for name in part.endpoints_opened()}
    for endpoint in (plan.endpoints[name] for name in withheld_parts(plan).endpoints if name in counted):
        yield (
            f"The open re-estimation counts “{plan.population(endpoint.population).label}”, whose size is otherwise "
            "closed. If that is meant, give the population `open: true`. If not, take the re-estimation from `open`."
        )


def _through_reasons(plan: Plan) -> Iterator[str]:
    stopping = plan.conduct.discontinuation
    if stopping is None or not stopping.is_open or opens_conduct(plan):
        return
    names = {comparable_value(code): name for code, name in stopping.reasons.items()}
    opened = dict.fromkeys(names.get(comparable_value(code), code) for code in stopping.open_reasons)
    if doubtful := [f"“{name}”" for name in opened if not is_administrative(name)]:
        yield (
            f"The sponsor sees how many stopped for {' or '.join(doubtful)}, which may tell of an outcome or a harm. "
            "Unless that is meant, change `open_reasons`. If it is only a code, give its name under `reasons`."
        )


def _through_conduct(plan: Plan) -> Iterator[str]:
    stopping, deviations = plan.conduct.discontinuation, plan.conduct.deviations
    parts: list[Condition | str | None] = []
    if stopping and stopping.is_open:
        # Who stopped depends on both conditions, even where only the default reasons are counted.
        conditions = reads_of(None, stopping.where, stopping.completed)
        parts += [read.column for read in conditions if read not in reads_of(None, stopping.reason)]
    if stopping and stopping.is_open and "open_reasons" in stopping.model_fields_set:
        parts.append(stopping.reason)
    if deviations and deviations.open_categories:
        parts += [deviations.category, deviations.major]
    reasons = reads_of(None, stopping.reason if stopping else None)
    # One file can serve several tables, so a column of the same name is taken to be the same.
    outcomes = {Read(None, read.column) for read in outcome_columns(plan)}
    outcomes |= {read for read in death_columns(plan) if read not in reasons}
    if columns := dict.fromkeys(read.column for read in reads_of(None, *parts) if read in outcomes):
        yield (
            f"The open discontinuations or deviations read {', '.join(columns)}, which holds an outcome. Unless that "
            "is meant, define them by other columns, or open none of them."
        )


def _through_safety(plan: Plan) -> Iterator[str]:
    if plan.adverse_events is None or "pooled-safety" not in plan.open or withheld_parts(plan).has_safety:
        return
    shared, remedy = tables_of_adverse_events(plan), "Unless that is meant, take `pooled-safety` from `open`."
    deaths = set(reads_of(None, plan.conduct.died, plan.conduct.death_date))
    for name, endpoint in plan.endpoints.items():
        sources = outcome_sources(plan, plan.outcome_reads(name))
        if any(read.table in shared for read in sources):
            yield f"“{endpoint.label}” is read from the adverse events, which the sponsor sees. {remedy}"
        elif sources & deaths or any(mentions_death(each.label) for each in (endpoint, *endpoint.components)):
            yield f"“{endpoint.label}” counts deaths, and the sponsor sees the adverse events that were fatal. {remedy}"

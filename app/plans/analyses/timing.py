"""Which supporting analyses a review may show, and where."""

from app.endpoints.base.fields import AdverseEventEndpoint
from app.language.analyses import OfOwnTables, ReportSection
from app.language.reads import ADVERSE_EVENTS, Read, reads_of
from app.plans.analyses import AnyAnalysis
from app.plans.analyses.comparing import ComparisonAnalysis, How, OrderAnalysis
from app.plans.analyses.conduct import ConductDisplay
from app.plans.analyses.describing import OfRows
from app.plans.analyses.safety import SafetyDisplay
from app.plans.cluster_checks import naming_a_cluster
from app.plans.derived import derivation_of, with_source_columns
from app.plans.derived_checks import outcome_sources, telling
from app.plans.plan import Plan
from app.rules.base.fields import ComparisonRule


def is_adverse_event(plan: Plan, endpoint: str) -> bool:
    return isinstance(plan.supporting_endpoints.get(endpoint), AdverseEventEndpoint)


def section_of(plan: Plan, each: AnyAnalysis) -> ReportSection:
    if each.section:
        return each.section
    if isinstance(each, OfRows):
        return "safety" if each.table == ADVERSE_EVENTS else "subjects"
    is_safety = each.endpoints() and all(is_adverse_event(plan, name) for name in each.endpoints())
    return "safety" if is_safety else "endpoints"


def is_about_efficacy(plan: Plan, each: AnyAnalysis) -> bool:
    """Say whether a supporting analysis is about efficacy.

    It is so by its section, or by reading an outcome that a review of safety alone keeps from the board.
    """
    if section_of(plan, each) == "endpoints" or isinstance(each, OfOwnTables | OrderAnalysis):
        return True
    if isinstance(each, ConductDisplay):
        # Such a review pools its arms.
        return False
    hidden = set(plan.endpoints) - plan.safety_endpoints
    hidden |= {
        name
        for other in plan.analyses
        for name in other.endpoints()
        if section_of(plan, other) == "endpoints"
        and name in plan.supporting_endpoints
        and not is_adverse_event(plan, name)
    }
    if hidden & set(each.endpoints()):
        return True
    sources = outcome_sources(plan, (read for name in hidden for read in plan.outcome_reads(name)))
    outcomes = [read for name in each.endpoints() if name not in plan.endpoints for read in plan.outcome_reads(name)]
    return telling(plan, [*each.reads(), *outcomes], sources) is not None


def needs_efficacy_shown(plan: Plan, each: AnyAnalysis) -> bool:
    """Say whether a review of safety alone skips an analysis, for its matter or for the size of its population."""
    return is_about_efficacy(plan, each) or not populations_of_efficacy(plan).isdisjoint(each.populations())


def populations_of_safety(plan: Plan) -> set[str | None]:
    """Name the populations from which the tables of safety are made."""
    tested = {plan.endpoints[name].population for name in plan.safety_endpoints if name in plan.endpoints}
    return tested | {plan.adverse_events.population if plan.adverse_events else None}


def populations_of_efficacy(plan: Plan) -> set[str]:
    """Name the populations, such as the responders, whose size by arm tells of an outcome that is not one of safety.

    Nothing is gained by withholding one from which the tables of safety are made.
    """
    hidden = [read for name in plan.endpoints if name not in plan.safety_endpoints for read in plan.outcome_reads(name)]
    sources = outcome_sources(plan, hidden)
    of_safety = populations_of_safety(plan)
    return {
        name
        for name, each in plan.populations.items()
        if name not in of_safety and telling(plan, reads_of(None, each.where), sources)
    }


def is_safe_under_a_mask(plan: Plan, each: AnyAnalysis) -> bool:
    """Say whether a supporting analysis may be shown with the arms as A and B.

    It may read only what a masked report holds anyway: any other column, such as a dose, might say which arm is which.
    """
    if isinstance(each, ConductDisplay):
        # It is pooled, but gives each site's totals, which could be matched to those of A and B.
        return not plan.clusters
    is_shown = all(is_adverse_event(plan, name) or name in plan.safety_endpoints for name in each.endpoints())
    reads = [
        *each.reads(),
        *(read for n in each.endpoints() if is_adverse_event(plan, n) for read in plan.outcome_reads(n)),
    ]
    # Whoever knows one cluster's treatment would learn the letters from any table that picks clusters out.
    named = reads_of(None, *(plan.population(name).where for name in each.populations()))
    if naming_a_cluster(plan, [*reads, *named]):
        return False
    if isinstance(each, SafetyDisplay):
        return each.shown_masked or _rests_on(plan, reads, _harmless(plan, *_of_safety(plan)))
    is_plain = is_shown and each.type != "listing" and not _concludes(plan, each)
    return is_plain and _rests_on(plan, reads, _harmless(plan))


def reads_behind_a_mask(plan: Plan) -> set[Read]:
    """Return the columns that could say which arm is which, with their sources.

    They are the doses and deviations, and whatever only the analyses that a mask withholds read.
    """
    withheld = [read for each in plan.analyses if not is_safe_under_a_mask(plan, each) for read in each.reads()]
    outcomes = [read for name in plan.endpoints for read in plan.outcome_reads(name)]
    shown = _harmless(plan, *_of_safety(plan), *with_source_columns(outcomes, plan.derived))
    return set(with_source_columns([*_of_treatment(plan), *withheld], plan.derived)) - shown


def _harmless(plan: Plan, *further: Read) -> set[Read]:
    events = reads_of(ADVERSE_EVENTS, *plan.adverse_events.columns()) if plan.adverse_events else []
    return {read for read in (*plan.open_reads(), *events, *further) if not tells_of_treatment(plan, read)}


def tells_of_treatment(plan: Plan, *reads: Read) -> bool:
    """Say whether any of these columns is of doses or deviations, or is derived from one that is."""
    return not _of_treatment(plan).isdisjoint(with_source_columns(reads, plan.derived, anchors=False))


def _of_safety(plan: Plan) -> list[Read]:
    labs, stopping = plan.conduct.laboratory, plan.conduct.discontinuation
    return [
        *(reads_of(labs.table, *labs.columns()) if labs else ()),
        *(reads_of(None, *stopping.columns()) if stopping else ()),
    ]


def _of_treatment(plan: Plan) -> set[Read]:
    """Return the columns of doses and deviations.

    The open report may read one, for a population or for its open categories, and yet never shows all that it holds.
    """
    exposure, deviations = plan.conduct.exposure, plan.conduct.deviations
    doses = reads_of(None, *(dose.column for dose in exposure.doses)) if exposure else []
    return {*doses, *(reads_of(deviations.table, *deviations.columns()) if deviations else ())}


def _concludes(plan: Plan, each: AnyAnalysis) -> bool:
    """Say whether an analysis draws a conclusion that depends on which arm is the control.

    Benefit, harm and the worst case have no meaning until that is known.
    """
    if isinstance(each, How) and any(_takes_sides(plan, each, name) for name in each.endpoints()):
        return True
    if isinstance(each, ComparisonAnalysis):
        return bool(each.checks or plan.endpoints.keys() & set(each.endpoint))
    return each.type in ("best-worst-case", "imputation", "screening")


def _takes_sides(plan: Plan, how: How, endpoint: str) -> bool:
    """Say whether a comparison would grant one arm a margin, or a prior, that the plan meant for the treatment."""
    rules = [rule for rule in plan.rules.values() if isinstance(rule, ComparisonRule) and rule.endpoint == endpoint]
    may_be_bayesian = how.method in (None, "bayesian") and not how.states_a_model
    has_prior = may_be_bayesian and any(rule.engine_prior for rule in rules)
    return has_prior or plan.all_endpoints[endpoint].null.has_margin


def _rests_on(plan: Plan, reads: list[Read], harmless: set[Read]) -> bool:
    for read in set(reads) - harmless:
        each = derivation_of(read, plan.derived)
        if each is None or not _rests_on(plan, [*each.anchors(), *each.inputs()], harmless):
            return False
    return True

"""The A/B mask. This file alone decides whether a review is masked, and what that takes from it.

The key is relabelled before the analysis, so no result ever holds the meaning of the letters.
"""

import re
from collections.abc import Callable
from dataclasses import fields, is_dataclass, replace
from typing import Any

import pandas as pd
from pydantic import BaseModel

from app.analysis.closed_analysis import ClosedResults, ClosedReview
from app.analysis.results import Mask, Results
from app.analysis.shown import Shown
from app.analysis.watching import is_watched_by_arm
from app.endpoints.base.results import EndpointResult
from app.language.reads import Read, reads_of
from app.language.tables import A, Arm, B, Characteristic
from app.plans.analyses import AnyAnalysis
from app.plans.analyses.timing import (
    is_safe_under_a_mask,
    populations_of_safety,
    reads_behind_a_mask,
    tells_of_treatment,
)
from app.plans.cluster_checks import naming_a_cluster
from app.plans.derived import with_source_columns
from app.plans.plan import Plan
from app.rules.base.which_review import Occasion
from app.rules.closed import conclusions_of
from app.stats.estimable import NotEstimable
from app.tables.findings import Finding

_SHORTEST_TELLING_NAME = 3
_WITHHELD = Finding(
    blocking=False, problem="A finding could tell the arms apart.", remedy="It is withheld until the mask is lifted."
)
# The methods give their reasons in terms of the arms' roles, which a masked reader must not take for the true ones.
_LETTERS_OF_ROLES = {
    "the control arm has no events": f"there are no events on {B}",
    "every treated subject": f"every subject on {A}",
    "a control event": f"an event on {B}",
}


def analyse_behind_mask(
    true: Shown,
    occasion: Occasion,
    analyse: Callable[[Shown], ClosedReview],
    *,
    control_is_a: bool,
    is_lifted: bool,
    has_named_arms: bool,
) -> tuple[Mask, Shown, ClosedReview]:
    """Analyse on the letters if the plan asks for that, and again on the true arms if a safety test is significant."""
    if not occasion.is_masked(true.plan):
        return "none", true, analyse(true)
    if not true.plan.can_be_masked:
        return "impossible", true, analyse(true)
    if is_lifted:
        return "lifted", true, analyse(true)
    has_named_arms = has_named_arms or _were_named_elsewhere(true.plan, occasion)
    # An earlier report gives the same subjects with their arms' names.
    # In a cluster trial a subject's site, or their number, tells their arm.
    lists_subjects = not (has_named_arms or true.plan.clusters)
    lettered = replace(with_letters(true, control_is_a=control_is_a), lists_subjects=lists_subjects)
    review = analyse(lettered)
    if conclusions_of(review.results).significant:
        return "released", true, analyse(true)
    return (
        "weak" if has_named_arms else "masked",
        lettered,
        replace(review, results=_without_telling_counts(true, review.results)),
    )


def weakens_later_masks(earlier: Plan) -> bool:
    """Say whether a version of the plan leaves the board a way to tell the arms apart, even once it is amended.

    The chair keeps its counts by arm, and the subjects whom it allocated unequally stay in the trial.
    """
    return is_watched_by_arm(earlier) or not earlier.can_be_masked


def _were_named_elsewhere(plan: Plan, occasion: Occasion) -> bool:
    """Say whether the plan names the arms at an earlier review that was held elsewhere, or is only assumed."""
    assumed = (occasion.number or 1) - 1 if occasion.assumes_earlier_reviews else 0
    return any(not each.masked for place, each in enumerate(plan.reviews) if each.held or place < assumed)


def as_reported(written: Plan, results: Results) -> tuple[Plan, Results]:
    """Return the plan and the results that a report, a script or an export of this review may draw on."""
    if not results.hides_arms:
        return written, results
    return _lettered_plan(written), _without_sides(written, _without_clues(written, results))


def meaning(plan: Plan, *, control_is_a: bool) -> dict[str, str]:
    """Return the letter of each arm."""
    names = (plan.control.name, plan.treatments[0].name)
    return dict(zip(names if control_is_a else names[::-1], (A, B), strict=True))


def with_letters(true: Shown, *, control_is_a: bool) -> Shown:
    """Return a review's inputs with the arms as A and B, and without whatever could tell them apart."""
    plan, data, conduct, deviations = true.plan, true.data, true.data.conduct, true.data.conduct.deviations
    # A dose, or a deviation such as a wrong treatment, could say which arm is which.
    conduct = replace(conduct, doses={}, deviations=None if deviations is None else deviations[deviations["is_open"]])
    rows = [pair for pair in zip(plan.baseline, data.baseline, strict=True) if not _is_telling(true, *pair)]
    populations = _telling_populations(true)
    columns = {row.column.casefold() for row in plan.baseline} - {row.column.casefold() for row, _ in rows}
    return Shown(
        plan=_lettered_plan(plan).model_copy(update={"baseline": tuple(row for row, _ in rows)}),
        data=replace(data, conduct=conduct, baseline=[values for _, values in rows]),
        key=replace(true.key, table=true.key.table.replace(meaning(plan, control_is_a=control_is_a)), as_csv=b""),
        withheld=frozenset(
            place
            for place, each in enumerate(plan.analyses)
            if not is_safe_under_a_mask(plan, each)
            or any(read.folded in columns for read in with_source_columns(each.reads(), plan.derived))
            or _picks_clusters(true, *each.reads())
            or populations & _populations_of(plan, each)
        ),
    )


def _is_telling(true: Shown, row: Characteristic, values: pd.Series) -> bool:
    """Say whether a baseline characteristic could tell the arms apart.

    It could if it reads a dose or a deviation. So could the site, or whatever describes whole clusters, as a region
    does: by A and B it would say in which of them a cluster is.
    """
    reads, clusters = reads_of(None, row.column), true.data.clusters
    if tells_of_treatment(true.plan, *reads):
        return True
    if clusters is None:
        return False
    is_named = naming_a_cluster(true.plan, reads) is not None or _picks_clusters(true, *reads)
    return is_named or bool((values.groupby(clusters).nunique() <= 1).all())


def _telling_populations(true: Shown) -> set[str]:
    """Name the populations that pick their subjects by cluster, or by a dose or a deviation.

    Nothing is gained by withholding one of the last two if the tables of safety are made from it.
    """
    plan, of_safety = true.plan, populations_of_safety(true.plan)
    reads = {name: reads_of(None, each.where) for name, each in plan.populations.items()}
    of_treatment = {name for name in reads if tells_of_treatment(plan, *reads[name])}
    return (of_treatment - of_safety) | {name for name in reads if _picks_clusters(true, *reads[name])}


def _picks_clusters(true: Shown, *reads: Read) -> bool:
    """Say whether any of these columns describes whole clusters, or is derived from one that does."""
    sources = with_source_columns(reads, true.plan.derived, anchors=False)
    return any(read.folded in true.data.of_clusters for read in sources)


def _populations_of(plan: Plan, each: AnyAnalysis) -> set[str | None]:
    """Name the populations that pick an analysis's subjects: its own, and its endpoints'."""
    return {*each.populations(), *(plan.all_endpoints[name].population for name in each.endpoints())}


def _without_telling_counts(true: Shown, closed: ClosedResults) -> ClosedResults:
    """Take out each cluster's totals, whose size would name it, and the populations that could tell the arms apart."""
    telling = _telling_populations(true)
    populations = {name: counts for name, counts in closed.populations.items() if name not in telling}

    def without(result: EndpointResult) -> EndpointResult:
        contrasts = {arm: each.model_copy(update={"by_cluster": None}) for arm, each in result.contrasts.items()}
        also_in = {name: without(each) for name, each in result.also_in.items() if name in populations}
        return result.model_copy(update={"contrasts": contrasts, "also_in": also_in})

    endpoints = {name: without(each) for name, each in closed.endpoints.items()}
    return closed.model_copy(update={"endpoints": endpoints, "populations": populations})


def _lettered_plan(plan: Plan) -> Plan:
    """Return the plan with its arms named A and B.

    B takes the control's place in every comparison, whichever arm it is. No outcome is imputed: the draws would
    depend on the letters, and a predictor such as a dose could tell the arms apart.
    """
    observed = {name: each.model_copy(update={"imputation": None}) for name, each in plan.endpoints.items()}
    return plan.model_copy(update={"arms": (Arm(name=A), Arm(name=B, control=True)), "endpoints": observed})


def naming_an_arm(written: Plan) -> re.Pattern[str]:
    """Return a pattern that finds the name or the code of any arm in a text."""
    names = {str(name) for arm in written.arms for name in (arm.name, *arm.codes)}
    telling = [re.escape(name) for name in sorted(names) if len(name) >= _SHORTEST_TELLING_NAME]
    quoted = [f"“{re.escape(name)}”" for name in sorted(names)]
    return re.compile(rf"(?<!\w)({'|'.join([*telling, *quoted])})(?!\w)", re.IGNORECASE)


def _without_clues(written: Plan, results: Results) -> Results:
    naming, columns = naming_an_arm(written), {read.folded for read in reads_behind_a_mask(written) if read.column}

    def tells(finding: Finding) -> bool:
        # One about a dose gives rows and their values, and the lists give those rows' letters.
        is_of_a_column = (finding.column or "").casefold() in columns
        return is_of_a_column or naming.search(f"{finding.problem} {finding.remedy}") is not None

    findings = [_WITHHELD if tells(each) else each for each in results.findings]
    # A key file's hash would let a reader try both meanings of the mask, and see which fits.
    provenance = results.provenance.model_copy(update={"files": []})
    # The last review's flags would recall which arm did worse.
    last = results.last_review and results.last_review.model_copy(update={"significant": []})
    return results.model_copy(update={"findings": findings, "provenance": provenance, "last_review": last})


def _without_sides(written: Plan, results: Results) -> Results:
    """Take out whatever treats B as the control, which it is in only half of trials.

    A test against a margin would ask, in the other half, whether the control is non-inferior to the treatment.
    """
    endpoints = {
        name: each.model_copy(update={"contrasts": {}, "also_in": _uncompared(each.also_in)})
        if written.all_endpoints[name].null.has_margin
        else each
        for name, each in results.closed.endpoints.items()
    }
    closed = results.closed.model_copy(update={"endpoints": endpoints})
    parts = {"closed": closed, "supporting": results.supporting, "welfare": results.welfare}
    return results.model_copy(update=_with_lettered_reasons(parts))


def _uncompared(results: dict[str, EndpointResult]) -> dict[str, EndpointResult]:
    return {name: each.model_copy(update={"contrasts": {}}) for name, each in results.items()}


def _with_lettered_reasons(part: Any) -> Any:
    """Return a part of the results in which each reason for having no estimate names the arms by their letters."""
    if isinstance(part, NotEstimable):
        return NotEstimable(re.sub("|".join(_LETTERS_OF_ROLES), lambda role: _LETTERS_OF_ROLES[role[0]], part.reason))
    if isinstance(part, BaseModel):
        return part.model_copy(update=_with_lettered_reasons(dict(part)))
    if is_dataclass(part) and not isinstance(part, type):
        return replace(part, **{each.name: _with_lettered_reasons(getattr(part, each.name)) for each in fields(part)})
    if isinstance(part, dict):
        return {name: _with_lettered_reasons(each) for name, each in part.items()}
    return type(part)(map(_with_lettered_reasons, part)) if type(part) in (list, tuple) else part

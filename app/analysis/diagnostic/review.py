"""A closed review of a diagnostic trial: the plan's rules, in the order in which they apply."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

import pandas as pd

from app.analysis.diagnostic import advice
from app.analysis.diagnostic.accuracy import estimates, roll_up
from app.analysis.diagnostic.results import (
    Accuracy,
    DiagnosticMemory,
    DiagnosticResult,
    Outcome,
    Pair,
    Restart,
    Roc,
    Test,
    ThresholdAdvice,
    ZoneAdvice,
)
from app.analysis.diagnostic.stage import Stage, stage_at
from app.analysis.diagnostic.testing import judge_test
from app.analysis.occasion import Occasion
from app.intake.findings import UnusableData, quoted
from app.intake.values.identifiers import respellings
from app.ledger.adaptations import Adaptation
from app.plans.diagnostic import MEASURES, AccuracyEndpoint, Diagnostic, Measure, first_interim
from app.plans.reviews import PlannedReview
from app.stats.estimable import NotEstimable

__all__ = ["DiagnosticMemory", "DiagnosticResult", "judge_diagnostic"]


def judge_diagnostic(
    section: Diagnostic,
    reviews: Sequence[PlannedReview],
    occasion: Occasion,
    *,
    subjects: pd.DataFrame,
    readings: pd.DataFrame,
    reference: pd.DataFrame,
    memory: DiagnosticMemory | None,
    adaptations: Sequence[Adaptation],
) -> DiagnosticResult:
    """`reviews` are as the plan writes them, and `adaptations` those that the sponsor has accepted."""
    _check_key_covers(readings, reference)
    stage = stage_at(
        section, reviews, occasion, enrolled=len(subjects), memory=memory or DiagnosticMemory(), adaptations=adaptations
    )
    stage = _spelt_as(stage, subjects.index)
    counted = subjects.index.difference(stage.set_aside)
    efficacy = stage.is_final or ("efficacy" in occasion.tests and not stage.awaits_restart)
    pairs = [_pair(stage, each, counted, readings, reference, efficacy=efficacy) for each in section.endpoints]
    auc_is_futile, threshold = _first_look(stage, pairs[0])
    restarted = threshold.restarted if isinstance(threshold, ThresholdAdvice) else None
    if restarted:
        # Testing old thresholds while offering new ones would give the device two chances.
        efficacy = False
        pairs = [
            pair.model_copy(update={"tests": _tests(stage, endpoint, pair.accuracy, efficacy=False)})
            for endpoint, pair in zip(section.endpoints, pairs, strict=True)
        ]
    crossed = [pair.name for pair in takewhile(lambda pair: efficacy and pair.is_crossed, pairs)]
    succeeds = len(crossed) >= (1 if stage.is_final else section.early_stop_needs)
    zone = None
    if section.promising_zone and occasion.number == len(reviews) - 1 and not (succeeds or restarted):
        zone = advice.advise_size(stage, section.promising_zone, pairs[0])
    proposals = [advice.restart_proposal(stage, restarted.subjects)] if restarted else []
    if isinstance(zone, ZoneAdvice) and zone.increased and auc_is_futile is not True:
        proposals.append(advice.increase_proposal(stage, zone.increased.subjects))
    is_futile = auc_is_futile is True or (isinstance(zone, ZoneAdvice) and zone.zone == "futility")
    stopped_on = (crossed if succeeds else []) if efficacy else stage.memory.stopped_on
    return DiagnosticResult(
        outcome=_outcome(stage, proposals, succeeds=succeeds, is_futile=is_futile),
        basis=stage.basis,
        tests_efficacy=efficacy,
        subjects=len(counted),
        size=stage.size,
        set_aside=len(stage.set_aside),
        pairs=pairs,
        crossed=len(crossed),
        auc_is_futile=auc_is_futile,
        threshold=threshold,
        zone=zone,
        proposals=proposals,
        memory=_remembered(stage, pairs, _offer(stage, pairs, subjects.index) if restarted else None, stopped_on),
    )


def _spelt_as(stage: Stage, subjects: pd.Index) -> Stage:
    """Subjects from before a restart must not come back under identifiers that are written in another way."""
    restart = stage.memory.restart
    if restart is None:
        return stage
    before = pd.Index(restart.set_aside)
    spellings = respellings(before.difference(subjects).to_series(), subjects.difference(before).to_series())
    set_aside = [spellings.get(each, each) for each in restart.set_aside]
    lost = pd.Index(set_aside).difference(subjects)
    if 2 * len(lost) > len(set_aside):
        raise UnusableData(
            [
                f"The snapshot lacks {len(lost):,} of the {len(set_aside):,} subjects set aside at the restart: "
                f"{quoted(lost)}. Ask for one that has every subject, under the same identifiers as then."
            ]
        )
    restart = restart.model_copy(update={"set_aside": set_aside})
    return replace(stage, memory=stage.memory.model_copy(update={"restart": restart}))


def _check_key_covers(readings: pd.DataFrame, reference: pd.DataFrame) -> None:
    """A subject who never gave a reading has nothing to label."""
    absent = pd.Index(readings["subject"]).difference(pd.Index(reference["subject"]))
    if len(absent):
        raise UnusableData(
            [
                f"The key has no row for {len(absent):,} of the enrolled subjects: {quoted(absent)}. Ask for a key "
                "that covers everyone enrolled by the cut-off, with blank labels for readings that could not be judged."
            ]
        )


def _pair(
    stage: Stage,
    endpoint: AccuracyEndpoint,
    subjects: pd.Index,
    readings: pd.DataFrame,
    reference: pd.DataFrame,
    *,
    efficacy: bool,
) -> Pair:
    section, threshold = stage.section, stage.threshold(endpoint)
    scored = roll_up(section, endpoint, threshold, subjects=subjects, readings=readings, reference=reference)
    accuracy = scored.at(threshold)
    optimum = section.threshold_change.optimum if section.threshold_change else "youden"
    return Pair(
        name=endpoint.name,
        tally=scored.tally,
        accuracy=accuracy,
        estimates=estimates(accuracy),
        roc=scored.roc(optimum, section.goals_of(endpoint)),
        tests=_tests(stage, endpoint, accuracy, efficacy=efficacy),
    )


def _tests(
    stage: Stage, endpoint: AccuracyEndpoint, accuracy: Accuracy, *, efficacy: bool
) -> dict[Measure, Test | NotEstimable]:
    return {measure: judge_test(stage, endpoint, measure, accuracy, efficacy=efficacy) for measure in MEASURES}


def _first_look(
    stage: Stage, primary: Pair
) -> tuple[bool | NotEstimable | None, ThresholdAdvice | NotEstimable | None]:
    """Whether the AUC suggests futility; and if it does not, the advice on the thresholds."""
    section = stage.section
    if stage.occasion.number is None or stage.occasion.number != first_interim(stage.reviews):
        return None, None
    is_futile: bool | NotEstimable | None = None
    if section.auc_futility_below is not None:
        is_futile = primary.roc.auc < section.auc_futility_below if isinstance(primary.roc, Roc) else primary.roc
    if is_futile is True or section.threshold_change is None:
        return is_futile, None
    if stage.memory.last_review:
        return is_futile, NotEstimable("only the first review that sees the accuracy can propose one")
    return is_futile, advice.advise_threshold(stage, section.threshold_change, primary)


def _outcome(stage: Stage, proposals: list[Adaptation], *, succeeds: bool, is_futile: bool) -> Outcome:
    if succeeds:
        return "efficacy"
    if stage.is_final:
        return "not-shown"
    if proposals:
        return "restart" if proposals[0].kind == "restart" else "increase"
    return "futility" if is_futile else "continue"


def _offer(stage: Stage, pairs: list[Pair], subjects: pd.Index) -> Restart:
    assert stage.occasion.number is not None
    thresholds = {
        pair.name: pair.roc.best.threshold
        for endpoint, pair in zip(stage.section.endpoints, pairs, strict=True)
        if isinstance(pair.roc, Roc) and not endpoint.keeps_threshold
    }
    written = {each.name: (each.score, each.sign, each.threshold) for each in stage.section.endpoints}
    return Restart(review=stage.occasion.number, thresholds=thresholds, set_aside=subjects.tolist(), written=written)


def _remembered(stage: Stage, pairs: list[Pair], offer: Restart | None, stopped_on: list[str]) -> DiagnosticMemory:
    before = stage.memory
    looks = {
        pair.name: before.looks.get(pair.name, {})
        | {measure: test.looks for measure, test in pair.tests.items() if isinstance(test, Test)}
        for pair in pairs
    }
    return DiagnosticMemory(
        looks=before.looks | looks,
        last_review=stage.occasion.number or before.last_review,
        offered=offer or before.offered,
        restart=before.restart,
        stopped_on=stopped_on,
    )

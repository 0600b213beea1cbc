"""A closed review of a diagnostic trial: the plan's rules, in the order in which they apply."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import takewhile

import pandas as pd

from app.analysis.diagnostic import advice, testing
from app.analysis.diagnostic.accuracy import estimates, roll_up
from app.analysis.diagnostic.memory import memory_of
from app.analysis.diagnostic.results import (
    Basis,
    DiagnosticMemory,
    DiagnosticResult,
    Outcome,
    Pair,
    Roc,
    Test,
    ThresholdAdvice,
    ZoneAdvice,
)
from app.analysis.diagnostic.stage import Stage, last_planned_look, stage_at
from app.analysis.occasion import Occasion
from app.language.reviews import PlannedReview
from app.ledger.adaptations import Adaptation
from app.ledger.events import Restart
from app.ledger.judging import Judgement, assume_looks, judge
from app.ledger.looks import Look
from app.ledger.proposals import ProposedLook, When
from app.ledger.state import Ledger
from app.plans.diagnostic import MEASURES, AccuracyEndpoint, Diagnostic, Measure, first_interim
from app.stats.estimable import NotEstimable
from app.tables.findings import UnusableData, quoted
from app.tables.values.identifiers import respellings

_Proposals = Mapping[Measure, ProposedLook | NotEstimable]


@dataclass(frozen=True)
class _Tested:
    pairs: list[Pair]
    judgement: Judgement
    ledger: Ledger
    """With the looks that had to be assumed, and without this review."""
    tests_efficacy: bool


def judge_diagnostic(
    section: Diagnostic,
    reviews: Sequence[PlannedReview],
    occasion: Occasion,
    ledger: Ledger,
    *,
    cutoff: date | None,
    subjects: pd.DataFrame,
    readings: pd.DataFrame,
    reference: pd.DataFrame,
) -> tuple[DiagnosticResult, Ledger]:
    """Return the result, and the ledger with this review. `reviews` are as the plan writes them."""
    _check_key_covers(readings, reference)
    stage = _spelt_as(stage_at(section, reviews, occasion, ledger.state, enrolled=len(subjects)), subjects.index)
    counted = subjects.index.difference(list(stage.set_aside))
    measured = [_pair(stage, each, counted, readings, reference) for each in section.endpoints]
    when = When(occasion.name, occasion.number, cutoff, ends_trial=stage.is_final)
    is_due = stage.is_final or ("efficacy" in occasion.tests and not stage.awaits_restart)
    tested = _test(stage, ledger, when, measured, efficacy=is_due)
    auc_is_futile, threshold = _first_look(stage, tested.pairs[0])
    restarted = threshold.restarted if isinstance(threshold, ThresholdAdvice) else None
    if restarted:
        # Testing old thresholds while offering new ones would give the device two chances.
        tested = _test(stage, ledger, when, measured, efficacy=False)
    pairs, judgement = tested.pairs, tested.judgement
    shown = len(list(takewhile(lambda pair: pair.shown_at, pairs)))
    crossed_today = len(list(takewhile(lambda pair: tested.tests_efficacy and pair.is_crossed, pairs)))
    succeeds = shown >= 1 if stage.is_final else crossed_today >= section.early_stop_needs
    zone = None
    if section.promising_zone and occasion.number == len(reviews) - 1 and not (succeeds or restarted):
        zone = advice.advise_size(stage, section.promising_zone, pairs[0])
    proposals = [advice.restart_proposal(stage, restarted.subjects)] if restarted else []
    if isinstance(zone, ZoneAdvice) and zone.increased and auc_is_futile is not True:
        proposals.append(advice.increase_proposal(stage, zone.increased.subjects))
        judgement = judgement.with_looks(lambda look: advice.before_an_increase(section.promising_zone, look))
    released = judgement.recorded_in(occasion.released(cutoff))
    offer = _offer(stage, pairs, subjects.index) if restarted else None
    ledger = tested.ledger.plus(released.model_copy(update={"restart": offer}))
    is_futile = auc_is_futile is True or (isinstance(zone, ZoneAdvice) and zone.zone == "futility")
    memory = memory_of(section, ledger.state)
    assert memory is not None
    result = DiagnosticResult(
        outcome=_outcome(stage, proposals, succeeds=succeeds, is_futile=is_futile),
        basis=_basis(stage, released.looks),
        tests_efficacy=tested.tests_efficacy,
        subjects=len(counted),
        size=stage.size,
        set_aside=len(stage.set_aside),
        pairs=pairs,
        crossed=shown,
        auc_is_futile=auc_is_futile,
        threshold=threshold,
        zone=zone,
        proposals=proposals,
        memory=_with_spellings(memory, stage),
    )
    return result, ledger


def _with_spellings(memory: DiagnosticMemory, stage: Stage) -> DiagnosticMemory:
    """The supporting analyses leave out the same subjects, under today's identifiers."""
    restart = memory.restart and memory.restart.model_copy(update={"set_aside": list(stage.set_aside)})
    return memory.model_copy(update={"restart": restart})


def _test(stage: Stage, ledger: Ledger, when: When, measured: list[Pair], *, efficacy: bool) -> _Tested:
    endpoints = stage.section.endpoints
    proposed: list[_Proposals] = [
        {each: testing.propose_look(stage, when, endpoint, each, pair.accuracy, efficacy=efficacy) for each in MEASURES}
        for endpoint, pair in zip(endpoints, measured, strict=True)
    ]
    looks = [each for both in proposed for each in both.values() if isinstance(each, ProposedLook)]
    unrecorded = [earlier for look in looks for earlier in testing.unrecorded_looks(stage, look)]
    ledger = assume_looks(ledger, unrecorded, rests_on_next_review=True)
    judgement = judge(ledger.state, looks, review=when.review)
    pairs = [_with_tests(stage, judgement, *each) for each in zip(endpoints, measured, proposed, strict=True)]
    return _Tested(pairs, judgement, ledger, efficacy)


def _with_tests(
    stage: Stage, judgement: Judgement, endpoint: AccuracyEndpoint, pair: Pair, proposed: _Proposals
) -> Pair:
    tests: dict[Measure, Test | NotEstimable] = {}
    for measure, look in proposed.items():
        claim, drawing = (
            stage.section.claim(endpoint, measure, pair.accuracy.threshold),
            judgement.drawing(pair.name, measure),
        )
        tests[measure] = look if isinstance(look, NotEstimable) else testing.test_of(stage, drawing, claim)
    rejection = judgement.rejection(pair.name)
    return pair.model_copy(update={"tests": tests, "shown_at": rejection.crossed_at if rejection else None})


def _basis(stage: Stage, looks: Sequence[Look]) -> Basis:
    if not stage.is_final:
        return "interim"
    bases = {look.basis for look in looks}
    return "increased" if "adapted" in bases else "overrun" if bases & {"overrun", "after-stop"} else "final"


def _spelt_as(stage: Stage, subjects: pd.Index) -> Stage:
    """Subjects from before a restart must not come back under identifiers that are written in another way."""
    if not stage.set_aside:
        return stage
    before = pd.Index(stage.set_aside)
    spellings = respellings(before.difference(subjects).to_series(), subjects.difference(before).to_series())
    set_aside = [spellings.get(each, each) for each in stage.set_aside]
    lost = pd.Index(set_aside).difference(subjects)
    if 2 * len(lost) > len(set_aside):
        raise UnusableData(
            [
                f"The snapshot lacks {len(lost):,} of the {len(set_aside):,} subjects set aside at the restart: "
                f"{quoted(lost)}. Ask for one that has every subject, under the same identifiers as then."
            ]
        )
    return replace(stage, set_aside=set_aside)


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
    stage: Stage, endpoint: AccuracyEndpoint, subjects: pd.Index, readings: pd.DataFrame, reference: pd.DataFrame
) -> Pair:
    """Measure a pair's accuracy. Its tests are added once the ledger has judged them."""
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
        tests={},
    )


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
    if last_planned_look(stage.state):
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

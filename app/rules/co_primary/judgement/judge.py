"""A diagnostic trial's tests at one review."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import takewhile
from typing import Any

from app.endpoints.accuracy.comparison.evidence import AccuracyEvidence
from app.endpoints.accuracy.comparison.results import MeasuredPair, Roc
from app.endpoints.accuracy.fields import MEASURES, AccuracyEndpoint, AccuracyMeasure
from app.ledger.adaptations import Adaptation
from app.ledger.events import RuleMet
from app.ledger.folding import Ledger
from app.ledger.judging import Judgement, assume_looks
from app.ledger.looks import Look
from app.ledger.proposals import ProposedLook
from app.ledger.state import State
from app.rules.base.judgement.conclusions import Conclusions
from app.rules.base.judgement.judge import RuleJudge
from app.rules.base.outline import PlanOutline
from app.rules.co_primary.design.schedule import first_interim
from app.rules.co_primary.fields import CoPrimaryRule, pairs_after
from app.rules.co_primary.judgement.increase import advise_size, before_an_increase, increase_proposal, raised_error
from app.rules.co_primary.judgement.memory import memory_of
from app.rules.co_primary.judgement.results import (
    FUTILE_AUC,
    FUTILE_POWER,
    Basis,
    CoPrimaryStored,
    DiagnosticResult,
    MeasureTest,
    Outcome,
    TestedPair,
    ZoneAdvice,
)
from app.rules.co_primary.judgement.stage import Stage, stage_at
from app.rules.co_primary.judgement.testing import measure_test, propose_look, unrecorded_looks
from app.stats.estimable import NotEstimable
from app.stats.ties import is_below


class CoPrimaryJudge(RuleJudge[CoPrimaryRule, CoPrimaryStored]):
    stored = CoPrimaryStored

    def with_earlier_looks(self, ledger: Ledger) -> Ledger:
        unrecorded = [earlier for look in self.looks() for earlier in unrecorded_looks(self.stage, look)]
        return assume_looks(ledger, unrecorded, rests_on_next_review=True)

    def looks(self) -> list[ProposedLook]:
        proposed = self._proposed.values() if self.context.compares_efficacy else ()
        return [look for look in proposed if isinstance(look, ProposedLook)]

    def with_final_tests(self, judgement: Judgement) -> Judgement:
        if not self.context.compares_efficacy:
            return judgement
        pairs = self.pairs(judgement)
        zone = self._zone(pairs)
        if isinstance(zone, ZoneAdvice) and (error := raised_error(self.stage, pairs[0])):
            judgement = judgement.with_looks(
                lambda look: look.model_copy(update={"zone_error": error}) if look.test == pairs[0].name else look
            )
        if self._increase(zone):
            return judgement.with_looks(
                lambda look: before_an_increase(self.stage.rule.promising_zone, pairs[0].name, look)
            )
        return judgement

    def rules_met(self, judgement: Judgement) -> Iterator[RuleMet]:
        if not self.context.compares_efficacy:
            return
        (name,), zone = self.rules, self._zone(self.pairs(judgement))
        if self.auc_is_futile is True:
            yield self.met(name, FUTILE_AUC)
        if isinstance(zone, ZoneAdvice) and zone.zone == "futility":
            yield self.met(name, FUTILE_POWER)

    def results(self, judgement: Judgement, state: State, earlier: Mapping[str, Any]) -> dict[str, Any]:
        if not self.context.compares_efficacy:
            return {}
        stage, pairs, memory = self.stage, self.pairs(judgement), memory_of(self.context.plan, state)
        zone = self._zone(pairs)
        assert memory is not None
        restart = memory.restart and memory.restart.model_copy(update={"set_aside": list(stage.set_aside)})
        result = DiagnosticResult(
            outcome=self._outcome(pairs, zone),
            basis=_basis(stage, state.reviews[-1].looks),
            tests_efficacy=self._tests_efficacy,
            subjects=pairs[0].tally.subjects,
            size=stage.size,
            set_aside=len(stage.set_aside),
            pairs=pairs,
            crossed=len(list(takewhile(lambda pair: pair.shown_at, pairs))),
            auc_is_futile=self.auc_is_futile,
            threshold=None,
            zone=zone,
            proposals=self._increase(zone),
            memory=memory.model_copy(update={"restart": restart}),
        )
        return {"diagnostic": result}

    def proposals(self, stored: CoPrimaryStored) -> list[Adaptation]:
        return stored.diagnostic.proposals if stored.diagnostic else []

    @staticmethod
    def history(plan: PlanOutline, state: State, stored: CoPrimaryStored) -> dict[str, Any]:
        return {"diagnostic_memory": memory_of(plan, state)}

    @staticmethod
    def conclusions(stored: CoPrimaryStored) -> Conclusions:
        result = stored.diagnostic
        return Conclusions(has_crossed=result is not None and result.outcome in ("efficacy", "futility"))

    @cached_property
    def stage(self) -> Stage:
        ((name, rule),) = self.rules.items()
        return stage_at(self.context, name, rule)

    @property
    def measured(self) -> list[MeasuredPair]:
        return [self._evidence(endpoint).measured for endpoint in self.stage.rule.endpoints]

    @property
    def is_first_look(self) -> bool:
        number = self.context.occasion.number
        return self.context.compares_efficacy and number is not None and number == first_interim(self.stage.reviews)

    @property
    def auc_is_futile(self) -> bool | NotEstimable | None:
        limit, roc = self.stage.rule.auc_futility_below, self.measured[0].roc
        if limit is None or not self.is_first_look:
            return None
        return bool(is_below(roc.auc, limit)) if isinstance(roc, Roc) else roc

    def pairs(self, judgement: Judgement) -> list[TestedPair]:
        """Give each pair's accuracy, with its tests as the ledger has judged them."""
        return [self._tested(each, judgement) for each in pairs_after(self.context.plan, self.context.state.restart)]

    def _tested(self, endpoint: AccuracyEndpoint, judgement: Judgement) -> TestedPair:
        tests: dict[AccuracyMeasure, MeasureTest | NotEstimable] = {}
        for measure in MEASURES:
            look, drawing = self._proposed[endpoint.name, measure], judgement.drawing(endpoint.name, measure)
            tests[measure] = (
                measure_test(self.stage, drawing, endpoint.meaning_of(measure))
                if isinstance(look, ProposedLook)
                else look
            )
        rejection, measured = judgement.rejection(endpoint.name), self._evidence(endpoint).measured
        return TestedPair(**dict(measured), tests=tests, shown_at=rejection.crossed_at if rejection else None)

    def _evidence(self, endpoint: AccuracyEndpoint) -> AccuracyEvidence:
        evidence = self.context.needs.evidence(endpoint.name)
        assert isinstance(evidence, AccuracyEvidence)
        return evidence

    @property
    def _tests_efficacy(self) -> bool:
        is_due = self.stage.is_final or ("efficacy" in self.stage.occasion.tests and not self.stage.awaits_restart)
        return is_due and not self.context.postpones_efficacy

    @cached_property
    def _proposed(self) -> dict[tuple[str, AccuracyMeasure], ProposedLook | NotEstimable]:
        stage, today, efficacy = self.stage, self.context.today, self._tests_efficacy
        return {
            (each.name, measure): propose_look(stage, today, each, measure, self._evidence(each), efficacy=efficacy)
            for each in stage.rule.endpoints
            for measure in MEASURES
        }

    def _succeeds(self, pairs: list[TestedPair]) -> bool:
        if self.stage.is_final:
            return pairs[0].shown_at is not None
        return self._tests_efficacy and all(pair.is_crossed for pair in pairs[: self.stage.rule.early_stop_needs])

    def _zone(self, pairs: list[TestedPair]) -> ZoneAdvice | NotEstimable | None:
        stage, rule = self.stage, self.stage.rule.promising_zone
        is_due = stage.occasion.number == len(stage.reviews) - 1 and not self.context.postpones_efficacy
        return advise_size(stage, rule, pairs[0]) if rule and is_due and not self._succeeds(pairs) else None

    def _increase(self, zone: ZoneAdvice | NotEstimable | None) -> list[Adaptation]:
        if isinstance(zone, ZoneAdvice) and zone.increased and self.auc_is_futile is not True:
            return [increase_proposal(self.stage, zone.increased.subjects)]
        return []

    def _outcome(self, pairs: list[TestedPair], zone: ZoneAdvice | NotEstimable | None) -> Outcome:
        if self._succeeds(pairs):
            return "efficacy"
        if self.stage.is_final:
            return "not-shown"
        if self._increase(zone):
            return "increase"
        is_futile = self.auc_is_futile is True or (isinstance(zone, ZoneAdvice) and zone.zone == "futility")
        return "futility" if is_futile else "continue"


def _basis(stage: Stage, looks: Sequence[Look]) -> Basis:
    if not stage.is_final:
        return "interim"
    bases = {look.basis for look in looks}
    return "increased" if "adapted" in bases else "overrun" if bases & {"overrun", "after-stop"} else "final"

"""A diagnostic trial's history in the form in which results have always listed it. Nothing is decided from this."""

from dataclasses import replace
from itertools import takewhile

from app.endpoints.accuracy.fields import MEASURES
from app.ledger.admission import crossed_at_last_look
from app.ledger.looks import Look
from app.ledger.state import State
from app.rules.base.fields import only_rule
from app.rules.base.outline import PlanOutline
from app.rules.co_primary.fields import CoPrimaryRule, pairs_after
from app.rules.co_primary.judgement.results import DiagnosticMemory, MeasureLook
from app.rules.co_primary.judgement.stage import last_planned_look, reviews_with_accuracy


def memory_of(plan: PlanOutline, state: State) -> DiagnosticMemory | None:
    if not reviews_with_accuracy(state):
        return None
    rule = only_rule(plan.rules_of(CoPrimaryRule))
    looks = {
        each.name: {
            measure: [measure_look(look, each.meaning_of(measure)) for look in own]
            for measure in MEASURES
            if (own := state.drawn_on[each.name].looks_of(measure))
        }
        for each in pairs_after(plan, state.restart)
    }
    crossed = list(takewhile(lambda name: crossed_at_last_look(state.drawn_on[name]), looks))
    needed = 1 if state.last_planned_number == len(state.terms.reviews) else rule.early_stop_needs
    return DiagnosticMemory(
        looks=looks,
        last_review=last_planned_look(state),
        offered=None if state.restart else state.offered_restart,
        restart=state.restart,
        stopped_on=crossed if len(crossed) >= needed else [],
    )


def measure_look(look: Look, claim: str) -> MeasureLook:
    return MeasureLook(
        review=look.review,
        used=replace(look.standing, information=look.information),
        z=look.z,
        final_bound=look.final_bound,
        is_assumed=look.source == "assumed",
        claim=claim if look.source == "analysed" else None,
    )

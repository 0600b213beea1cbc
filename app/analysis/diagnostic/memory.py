"""A diagnostic trial's history in the form in which results have always listed it. Nothing is decided from this."""

from dataclasses import replace
from itertools import takewhile

from app.analysis.diagnostic.results import DiagnosticMemory, MeasureLook
from app.analysis.diagnostic.stage import last_planned_look, reviews_with_accuracy, thresholds_in_force
from app.ledger.admission import crossed_at_last_look
from app.ledger.looks import Look
from app.ledger.state import State
from app.plans.diagnostic import MEASURES, Diagnostic


def memory_of(section: Diagnostic, state: State) -> DiagnosticMemory | None:
    if not reviews_with_accuracy(state):
        return None
    thresholds = thresholds_in_force(section, state.restart)
    looks = {
        each.name: {
            measure: [measure_look(look, section.claim(each, measure, thresholds[each.name])) for look in own]
            for measure in MEASURES
            if (own := state.drawn_on[each.name].looks_of(measure))
        }
        for each in section.endpoints
    }
    crossed = list(takewhile(lambda name: crossed_at_last_look(state.drawn_on[name]), looks))
    needed = 1 if state.last_planned_number == len(state.terms.reviews) else section.early_stop_needs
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

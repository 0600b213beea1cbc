"""From a proposal back to the interim results that lead to it."""

from app.analysis.disclosure.accuracy import accuracy_disclosure, restart_disclosure
from app.analysis.disclosure.effect import effect_disclosure
from app.analysis.disclosure.pooled import pooled_disclosure
from app.analysis.disclosure.results import Disclosure
from app.analysis.results import Results
from app.ledger.adaptations import Adaptation
from app.plans.plan import Plan
from app.plans.rules import PromisingZoneRule


def disclosure(plan: Plan, results: Results, proposal: Adaptation) -> Disclosure:
    """`plan` is as written, and `proposal` the review's own. The sponsor is taken to know the information reached."""
    if plan.diagnostic and (accuracy := results.closed.diagnostic):
        of_kind = restart_disclosure if proposal.kind == "restart" else accuracy_disclosure
        return of_kind(plan.diagnostic, accuracy)
    if isinstance(plan.rules[proposal.rule], PromisingZoneRule):
        return effect_disclosure(plan, results, proposal.rule)
    return pooled_disclosure(plan, results, proposal)

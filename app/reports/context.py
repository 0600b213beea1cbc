"""A closed review as its report and its R script see it."""

from dataclasses import dataclass
from functools import cached_property

from app.analysis.history.carried import ledger_of
from app.analysis.masking import as_reported
from app.analysis.results import Results
from app.plans.plan import Plan
from app.record import Record
from app.rules.base.fields import Rule
from app.rules.base.report.cautions import Cautions
from app.rules.base.report.record import LedgerRecord
from app.rules.base.report.sections import ReportContext, RuleReport
from app.rules.closed import conclusions_of, reports_of
from app.rules.open import compares_efficacy
from app.rules.resizing import adapted


@dataclass(frozen=True)
class Reported:
    """A review's plan and results, as a report shows them. Under a mask, all of this knows the arms only as A and B."""

    plan: Plan
    """With its adaptations."""
    results: Results
    context: ReportContext

    @property
    def leaves_efficacy_untested(self) -> bool:
        return "untested-efficacy" in self.context.occasion.tests and not self.context.shows_efficacy

    @cached_property
    def rules(self) -> list[RuleReport[Rule, Record]]:
        return reports_of(self.context, self.results.closed)


def reported(written: Plan, results: Results) -> Reported:
    record = LedgerRecord(ledger_of(results, written), is_imported=not results.ledger)
    written, results = as_reported(written, results)
    occasion, adaptations = results.open.occasion, results.open.adaptations
    plan = adapted(written, adaptations)
    is_look = bool(conclusions_of(results.closed).judged) or compares_efficacy(plan, occasion.tests, occasion.number)
    context = ReportContext(
        written=written.outline,
        plan=plan.outline,
        before=adapted(written, [each for each in adaptations if each.review < (occasion.number or 0)]).outline,
        occasion=occasion,
        endpoints=results.closed.endpoints,
        record=record,
        cautions=Cautions(record.state, results.closed.cluster_cautions),
        shows_efficacy=is_look and not results.hides_arms,
    )
    return Reported(plan, results, context)

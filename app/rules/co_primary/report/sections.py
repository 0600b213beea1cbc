"""A diagnostic trial's tests in the closed report."""

from collections.abc import Iterator

from app.document.blocks import Block, Paragraph
from app.document.columns import among
from app.endpoints.accuracy.report.goals import goals_figure
from app.endpoints.accuracy.report.tables import accuracy_tables
from app.ledger.adaptations import Adaptation
from app.rules.base.fields import only_rule
from app.rules.base.report.sections import Beside, RuleReport, RuleSection
from app.rules.co_primary.fields import CoPrimaryRule
from app.rules.co_primary.judgement.results import CoPrimaryStored, DiagnosticResult
from app.rules.co_primary.report.detail import monitoring
from app.rules.co_primary.report.disclosure import accuracy_disclosure, disclosure_in_words
from app.rules.co_primary.report.verdicts import verdicts


class CoPrimaryReport(RuleReport[CoPrimaryRule, CoPrimaryStored]):
    def efficacy_sections(self, beside: Beside) -> Iterator[RuleSection]:
        ((name, rule),) = self.rules.items()
        if result := self.stored.diagnostic:
            others = beside(name)
            said = [verdict for each in others for verdict in each.verdicts]
            detail = monitoring(rule, result, [block for each in others for block in each.detail])
            yield RuleSection([*said, *verdicts(rule, result, self.context.cautions)], among(_who(result), detail))

    def first_page_figures(self) -> Iterator[Block]:
        if result := self.stored.diagnostic:
            yield from among(_who(result), [goals_figure(only_rule(self.rules).endpoints, result.pairs)])

    def endpoint_blocks(self) -> Iterator[Block]:
        if (result := self.stored.diagnostic) is None:
            yield Paragraph(text="This review tests only safety, so accuracy is not shown.")
            return
        endpoints, restarts = only_rule(self.rules).endpoints, result.outcome == "restart"
        yield from among(_who(result), accuracy_tables(endpoints, result.pairs, proposes_thresholds=restarts))

    def disclosure(self, proposal: Adaptation) -> Iterator[str]:
        if proposal.kind == "size" and self.stored.diagnostic:
            yield from disclosure_in_words(accuracy_disclosure(only_rule(self.rules), self.stored.diagnostic))


def _who(result: DiagnosticResult) -> str:
    return f"Subjects in the analysis; N = {result.subjects:,}"

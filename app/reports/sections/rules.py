"""Every rule that applied at a review, each as a verdict for the summary and the detail behind it."""

from collections.abc import Iterator, Sequence

from app.record import Record
from app.reports.context import Reported
from app.reports.ledger.families import family_detail, family_verdict, stated_families
from app.reports.ledger.retired import retired_verdicts
from app.rules.base.fields import Rule
from app.rules.base.report.cautions import Cautions
from app.rules.base.report.sections import RuleReport, RuleSection


def rule_sections(review: Reported) -> Iterator[RuleSection]:
    """Yield the rules' sections, but for those on safety, in the order in which they are printed."""
    if review.context.shows_efficacy:
        yield from _efficacy(review.rules, review.context.cautions)
    for report in review.rules:
        yield from report.other_sections()


def _efficacy(reports: Sequence[RuleReport[Rule, Record]], cautions: Cautions) -> Iterator[RuleSection]:
    def beside(name: str) -> list[RuleSection]:
        return [section for report in reports for section in report.sections_beside(name)]

    for report in reports:
        yield from report.leading_sections()
    for report in reports:
        yield from report.efficacy_sections(beside)
        for family in stated_families(cautions.state):
            if next(iter(family.planned.weights)) in report.rules:
                yield RuleSection([family_verdict(family, cautions)], family_detail(cautions.state, family))
    yield RuleSection(list(retired_verdicts(cautions)))

"""The boundaries rules in the closed report."""

from collections.abc import Iterator

from app.document.blocks import Heading, Verdict
from app.document.columns import among
from app.document.numbers import z_value
from app.rules.base.judgement.conclusions import LastReview
from app.rules.base.labels import subject_of
from app.rules.base.report.sections import Beside, RuleReport, RuleSection
from app.rules.base.report.words import has_ended
from app.rules.boundaries.fields import BoundariesRule
from app.rules.boundaries.judgement.results import BoundariesResult, BoundariesStored
from app.rules.boundaries.report.detail import boundaries_detail
from app.rules.boundaries.report.verdict import boundaries_verdict, verdict_without_a_look


class BoundariesReport(RuleReport[BoundariesRule, BoundariesStored]):
    def efficacy_sections(self, beside: Beside) -> Iterator[RuleSection]:
        plan, cautions = self.context.plan, self.context.cautions
        for name, rule in self.rules.items():
            result, account = self.stored.boundaries.get(name), cautions.state.drawn_on[name]
            if result is None:
                yield RuleSection(list(verdict_without_a_look(plan, name, cautions)))
                if self._was_to_choose_the_size(name):
                    why = f"The rule reads “{subject_of(plan, rule)}”, whose arm has been dropped."
                    yield RuleSection([Verdict(tone="notice", headline="No new size is proposed", sentences=[why])])
                continue
            verdict = boundaries_verdict(plan, name, result, self.context.compared(rule), cautions)
            if isinstance(result, BoundariesResult) and account.test.name == name:
                detail = among(self.context.analysed(rule), boundaries_detail(plan, name, result, account))
                yield RuleSection([verdict], [Heading(text=subject_of(plan, rule)), *detail])
            else:
                yield RuleSection([verdict])
            yield from beside(name)

    def changes(self, last: LastReview) -> Iterator[str]:
        for name, result in self.stored.boundaries.items():
            # A rule's rows are all of one hypothesis, so no z is set beside that of another.
            rows = result.looks if isinstance(result, BoundariesResult) else []
            earlier = [(row.review, row.z) for row in rows if row.bounds.status == "past" and row.z is not None]
            if isinstance(result, BoundariesResult) and earlier:
                review, before, now = earlier[-1][0], z_value(earlier[-1][1]), z_value(result.z)
                when = "" if review == last.name else f" at “{review}”"
                change = f"is still {now}" if before == now else f"has gone from {before}{when} to {now}"
                yield f"{subject_of(self.context.plan, self.rules[name])}: z {change}."

    def first_page_notes(self) -> Iterator[str]:
        nulls = [self.context.plan.endpoints[endpoint].null for endpoint in self._endpoints]
        if meanings := dict.fromkeys(null.words.positive_z for null in nulls if null.has_margin):
            yield f"A positive z {' or '.join(meanings)}, where there is a margin."
        elif self._endpoints:
            yield "A positive z favours the treatment."

    def _was_to_choose_the_size(self, name: str) -> bool:
        """Say whether this rule's arm was dropped before its result could give the trial a new size."""
        plan, state = self.context.plan, self.context.cautions.state
        is_read = any(each.sized_from == name for each in plan.rules.values())
        is_over = has_ended(state) or any(look.fixed_test or look.zone for look in state.drawn_on[name].looks)
        return is_read and plan.is_dropped(self.rules[name]) and not is_over

    @property
    def _endpoints(self) -> list[str]:
        return [self.rules[name].endpoint for name in self.stored.boundaries]

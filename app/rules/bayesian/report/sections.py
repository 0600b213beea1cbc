"""The Bayesian rules in the closed report."""

from collections.abc import Iterator

from app.document.blocks import Heading, Verdict
from app.document.columns import among
from app.document.numbers import chance
from app.rules.base.judgement.conclusions import LastReview
from app.rules.base.labels import subject_of
from app.rules.base.report.cautions import qualified
from app.rules.base.report.sections import Beside, RuleReport, RuleSection
from app.rules.base.report.words import when_shown
from app.rules.bayesian.fields import BayesianRule
from app.rules.bayesian.judgement.results import BayesianStored
from app.rules.bayesian.report.detail import bayesian_detail
from app.rules.bayesian.report.verdict import bayesian_verdict


class BayesianReport(RuleReport[BayesianRule, BayesianStored]):
    def efficacy_sections(self, beside: Beside) -> Iterator[RuleSection]:
        context, plan = self.context, self.context.plan
        for name, belief in self.stored.bayesian.items():
            rule = self.rules[name]
            verdict = bayesian_verdict(plan, name, belief, context.compared(rule), context.cautions)
            if belief.unjudged:
                yield RuleSection([verdict])
            else:
                detail = among(context.analysed(rule), bayesian_detail(plan, rule, belief))
                yield RuleSection([verdict], [Heading(text=subject_of(plan, rule)), *detail])
        yield RuleSection(list(self._untested()))

    def changes(self, last: LastReview) -> Iterator[str]:
        for name, belief in self.stored.bayesian.items():
            if name in last.probabilities and not belief.unjudged:
                before, now = chance(last.probabilities[name], 2), chance(belief.probability, 2)
                change = f"is still {now}" if before == now else f"has gone from {before} to {now}"
                plan, rule = self.context.plan, self.rules[name]
                aim = plan.endpoints[rule.endpoint].null.words.aim
                yield f"{subject_of(plan, rule)}: the probability of {aim} {change}."

    def _untested(self) -> Iterator[Verdict]:
        cautions, judged = self.context.cautions, self.stored.bayesian
        absent = {name: subject_of(self.context.plan, rule) for name, rule in self.rules.items() if name not in judged}
        accounts, sentences = cautions.state.drawn_on, []
        ended = {name: why for name in absent if (why := self._why_tested_no_more(name))}
        shut = [subject for name, subject in absent.items() if self.rules[name].after and name not in ended]
        if shut and any(belief.threshold is not None for belief in judged.values()):
            sentences.append(
                f"The plan tests each only if the one before it succeeds at the same review: {'; '.join(shut)}."
            )
        for name, subject in absent.items():
            if rejection := accounts[name].rejection:
                sentences.append(f"“{subject}” succeeded {when_shown(rejection)}, and that stands.")
            elif name in ended:
                sentences.append(f"“{subject}” is tested no more, because {ended[name]}.")
        if sentences:
            doubts = cautions.beside(accounts[name] for name in absent if accounts[name].rejection)
            headline = "Endpoints that are not tested today"
            yield Verdict(tone=qualified("plain", doubts), headline=headline, sentences=[*sentences, *doubts])

    def _why_tested_no_more(self, name: str) -> str | None:
        plan, rule = self.context.plan, self.rules[name]
        if plan.is_dropped(rule):
            return "its arm has been dropped"
        if rule.after and self._why_tested_no_more(rule.after):
            return "it waits on a rule whose arm has been dropped"
        return None

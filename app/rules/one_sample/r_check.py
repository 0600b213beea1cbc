"""A test of one rate in R."""

from collections.abc import Iterator

from app.document.r_syntax import Call, call, heading
from app.rules.base.r_check.check import RuleCheck
from app.rules.one_sample.design.stages import Staged
from app.rules.one_sample.fields import OneSampleRule
from app.rules.one_sample.judgement.results import OneSampleStored
from app.stats.exact.stages import StagedEstimate


class OneSampleCheck(RuleCheck[OneSampleRule, OneSampleStored]):
    def calls(self) -> Iterator[Call]:
        for name, result in self.stored.one_sample.items():
            staged = Staged.in_plan(self.context.plan, self.rules[name])
            stages = [*(each.stage for each in result.judged), *result.ahead]
            table = call(
                "data.frame",
                n=[stage.n for stage in stages],
                futility=[-1 if stage.futility is None else stage.futility for stage in stages],
                efficacy=[stage.n + 1 if stage.efficacy is None else stage.efficacy for stage in stages],
            )
            yield heading(f"The stages of the rule '{name}', in counts of the good outcome")
            yield Call(f"stages <- {table.source}", ("stages",))
            yield call("check_staged_error", Call("stages"), rate=staged.null, error=result.error)
            if isinstance(found := result.after_stopping, StagedEstimate):
                yield call(
                    "check_staged_inference",
                    Call(f"stages[seq_len({len(result.judged)}), ]"),
                    count=result.judged[-1].successes,
                    rate=staged.null,
                    tail=(1 - found.level) / 2,
                    p=found.p,
                    unbiased=staged.good_rate(found.unbiased),
                    interval=sorted(map(staged.good_rate, found.interval)),
                )
            if result.probability is not None:
                good = staged.good_count(result.counts.events, result.counts.n)
                shapes = f"{staged.prior[0] + good!r}, {staged.prior[1] + result.counts.n - good!r}"
                yield call(
                    "compare",
                    "posterior probability",
                    result.probability,
                    Call(f"1 - pbeta({staged.null!r}, {shapes})"),
                )

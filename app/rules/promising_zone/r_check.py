"""A promising zone in R."""

from collections.abc import Iterator

from app.document.r_syntax import Call, call, heading
from app.rules.base.r_check.check import RuleCheck
from app.rules.boundaries.judgement.results import BoundariesResult, BoundariesStored, PromisingResult
from app.rules.promising_zone.fields import PromisingZoneRule


class PromisingZoneCheck(RuleCheck[PromisingZoneRule, BoundariesStored]):
    def calls(self) -> Iterator[Call]:
        for name, rule in self.rules.items():
            look = self.stored.boundaries.get(rule.boundaries)
            if isinstance(look, BoundariesResult) and isinstance(look.promising_zone, PromisingResult):
                yield heading(
                    f"The promising zone '{name}', from the final bound as projected (rpact has no such rule)"
                )
                yield _zone(rule, look, look.promising_zone)


def _zone(rule: PromisingZoneRule, look: BoundariesResult, result: PromisingResult) -> Call:
    final = look.looks[-1].bounds.efficacy
    assert final is not None
    return call(
        "check_zone",
        z=look.z,
        fraction=round(look.information) / result.planned,
        bound=final.z,
        planned=result.planned,
        least=result.planned + rule.min_increase,
        most=rule.maximum,
        step=rule.step,
        set_aside=0,
        zone=rule.zone,
        on_both=False,
        target=rule.target_power,
        weighted=rule.test == "weighted",
        power=result.decision.conditional_power,
        size=result.decision.new_n,
        needs=["promising"],
    )
